//! What any reader gives: terms with their spans, or an error.

mod error;
mod tree;

pub use error::ReadError;
pub(crate) use error::line_column;
pub(crate) use tree::Shape;
pub use tree::Syntax;
