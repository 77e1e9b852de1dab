//! `ll1gen fmt` and `ll1gen lsp`.

mod client;
mod fmt;
mod lsp;
