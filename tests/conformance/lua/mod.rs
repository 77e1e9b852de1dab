//! `examples/lua` on real files, with `luac5.4` as the judge.

mod agreement;
mod corpus;
mod luac;
mod repair;
