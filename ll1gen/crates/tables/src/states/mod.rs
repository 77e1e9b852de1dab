//! LR(1) states in which a rule is *called* wherever that is safe, and *opened* only where not.
//!
//! ```text
//! cond -> sum < sum | ( cond )        sum -> n | ( sum )
//! ```
//!
//! In the state `cond -> sum < • sum` nothing but `sum` wants `n` or `(`, so `sum` is called: the
//! parser enters `sum`'s own start state, which all callers share. In `cond -> ( • cond )` both
//! `sum` and `cond` may start with `(`, so they are opened: their productions join the state, as in
//! an LR closure. Calls cut the context off, which keeps the states few.
//!
//! The ancestors are generalised left-corner parsing (Demers 1977) and recursive ascent-descent
//! (Horspool 1993).

mod actions;
mod automaton;
mod bnf;
mod closure;
mod lookaheads;

pub use actions::{Actions, Decision};
pub use automaton::Automaton;
pub use bnf::{Bnf, Item};

use ll1gen_grammar::TerminalId;

/// The lookahead on which a called rule ends. It borrows the id of a token that no parser sees.
const ANY_OTHER: TerminalId = TerminalId::SKIPPED;
