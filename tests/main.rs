//! One binary with a module for each topic, since linking is the slow part.

mod architecture;
mod cargo;
mod cases;
mod docs;
mod editor;
mod harness;
mod import;
mod lexing;
mod parsers;
mod release;
mod workbench;
