//! What an editor asks of a `.ll1` file, free of any protocol. A part of ll1gen, and not an interface.
//!
//! `lexemes` cuts the text up, with the syntax tree as its guide. `format` lays the lexemes out again,
//! `outline` links the names among them, and `hover` describes what one names.
//!
//! # Invariants
//!
//! - Every character but a space belongs to one lexeme, in a file with mistakes too.
//! - Formatting changes only the space between lexemes, and its result does not depend on that space,
//!   but for blank lines between rules and for whether a comment has a line to itself.
//! - Nothing here builds a table, so all of it is quick.
//!
//! # Example
//!
//! ```
//! let text = ll1gen_editor::format("list=item ++\",\";item=\"x\";").unwrap();
//! assert_eq!(text, "list = item ++ \",\" ;\nitem = \"x\" ;\n");
//!
//! let outline = ll1gen_editor::Outline::new(&text);
//! let item = outline.name_at(text.find("item").unwrap()).unwrap();
//! assert_eq!(outline.definition(&item).unwrap().start(), text.rfind("item").unwrap());
//! ```

mod encoding;
mod format;
mod hover;
mod lexemes;
mod outline;

pub use encoding::saved_like;
pub use format::format;
pub use lexemes::{Kind, Lexeme};
pub use outline::{Definition, Name, Outline};
