//! One binary with a module for each topic, since linking is the slow part.

mod cargo;
mod cases;
mod descent;
mod docs;
mod from_regex;
mod harness;
mod lexing;
mod parsers;
mod release;
mod transform;
mod workbench;
