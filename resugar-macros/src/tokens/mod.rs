//! From Rust's tokens to the S-expressions that the analysis takes, and from its sites back to tokens.

mod header;
mod lex;
mod rust;
mod sources;

pub use header::Header;
pub use lex::Lexer;
pub use sources::Sources;
