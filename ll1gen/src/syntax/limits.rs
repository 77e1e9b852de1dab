//! Limits on a grammar, far above real use. `docs/language.md` lists them.

/// Groups, postfix operators and arguments inside one another.
pub(crate) const NESTING: usize = 100;
pub(crate) const SYMBOLS_IN_ALTERNATIVE: usize = 250;
/// With instances and helpers.
pub(crate) const RULES: usize = 20_000;
/// With those of instances and helpers.
pub(crate) const ALTERNATIVES: usize = 29_000;
pub(crate) const TOKENS: usize = 15_000;
pub(crate) const MODES: usize = 250;
/// Instances of rules with parameters that arise inside one another.
pub(crate) const EXPANSION_DEPTH: usize = 64;
pub(crate) const INSTANCES: usize = 5_000;
/// Symbols in all alternatives, after expansion.
pub(crate) const SYMBOLS: usize = 1_000_000;
/// The parts of the type of one group, repetition or instance.
pub(crate) const TYPE_PARTS: usize = 500;
/// Characters in the name of a textbook rule.
pub(crate) const TEXTBOOK_NAME: usize = 250;
/// Brackets inside one another, in Rust.
pub(crate) const RUST_NESTING: usize = 128;
/// Tokens in one Rust expression or type, with those of the expressions around it.
pub(crate) const RUST_CHAIN: usize = 2_000;
/// Reading stops after this many errors.
pub(crate) const DIAGNOSTICS: usize = 500;
/// Reading also stops after this many `{` without `}`, as each costs a search to the end.
pub(crate) const UNCLOSED_BLOCKS: usize = 10;
/// Enough for `syn`, unoptimised, at the limits above.
pub(crate) const STACK_BYTES: usize = 96 << 20;
