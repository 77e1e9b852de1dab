//! One binary with a module for each topic, since linking is the slow part.

mod cargo;
mod docs;
mod harness;
mod workbench;
mod parsers;
mod lexing;
