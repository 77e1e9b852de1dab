//! Generates ll1gen parsers from `build.rs`.
