//! Limits on a grammar, far above real use. `docs/language.md` lists them.

/// Groups, postfix operators and arguments inside one another.
pub const NESTING: usize = 100;
pub const SYMBOLS_IN_ALTERNATIVE: usize = 250;
/// With instances and helpers.
pub const RULES: usize = 20_000;
/// With those of instances and helpers.
pub const ALTERNATIVES: usize = 29_000;
pub const TOKENS: usize = 15_000;
pub const MODES: usize = 250;
/// Instances of rules with parameters that arise inside one another.
pub const EXPANSION_DEPTH: usize = 64;
pub const INSTANCES: usize = 5_000;
/// Symbols in all alternatives, after expansion.
pub const SYMBOLS: usize = 1_000_000;
/// The parts of the type of one group, repetition or instance.
pub const TYPE_PARTS: usize = 500;
/// Characters in the name of a textbook rule.
pub const TEXTBOOK_NAME: usize = 250;
/// Brackets inside one another, in Rust.
pub const RUST_NESTING: usize = 128;
/// Tokens in one Rust expression or type, with those of the expressions around it.
pub const RUST_CHAIN: usize = 2_000;
/// Reading stops after this many errors.
pub const DIAGNOSTICS: usize = 500;
/// Reading also stops after this many `{` without `}`, as each costs a search to the end.
pub const UNCLOSED_BLOCKS: usize = 10;
/// Enough for `syn`, unoptimised, at the limits above.
pub const STACK_BYTES: usize = 96 << 20;
