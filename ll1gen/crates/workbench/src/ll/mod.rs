//! Top-down parsing: the sets, the LL(1) table, and the parsers that choose by it or try
//! everything.

mod backtrack;
mod descent;
mod predictive;
mod reasons;
mod table;
mod trace;

pub use backtrack::{Search, left_recursion};
pub use descent::{Choosing, recogniser};
pub use predictive::predict;
pub use reasons::Reasons;
pub use table::{Entries, productions, rows, sets, sets_json, table, table_json, verdict};
pub use trace::{Showing, trace};
