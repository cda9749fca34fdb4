//! OpenType [feature code] as text. All of punchcut reads it through the one lexer here.
//!
//! Editing works on tokens, statements and blocks, and so takes any text, even faulty code or the
//! syntax that Glyphs adds. Compiling uses [`parse`], which demands the whole grammar.
//!
//! [feature code]: https://adobe-type-tools.github.io/afdko/OpenTypeFeatureFileSpecification.html

mod blend;
mod edits;
mod includes;
mod lexer;
pub mod markers;
mod operands;
mod parse;
mod prune;
mod ranges;
mod references;
mod statements;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod variable;

pub use blend::{blended, is_metric_field};
pub use edits::Edits;
pub use includes::{IncludedFile, ReadFile, flatten, included_files, included_paths};
pub use lexer::{Kind, Lexer, Token, tokens};
pub use markers::Faults;
pub use parse::parse;
pub use prune::Rules;
pub use references::{IsGlyph, cursive_heights, mentioned, renamed, spell};
pub use statements::{Block, Statement, blocks, has_code, same_code, same_tokens, statements};
