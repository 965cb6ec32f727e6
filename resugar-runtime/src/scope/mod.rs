//! Scope. A language's generated `scope` function says which role each part of a term plays.
//! It runs when a program is read, to tie each variable to its binder, and when a term is shown,
//! to choose names that capture nothing. Evaluation only needs it on a black-box core.

mod blame;
mod calls;
mod naming;
mod parts;
mod resolve;
mod tag;
mod walk;

pub(crate) use blame::path_of_unbound;
pub(crate) use naming::{present, present_all};
pub(crate) use parts::{Part, Parts};
pub(crate) use resolve::{Resolved, admit, distinct, expression_paths, refresh, resolve};
pub(crate) use tag::Dictionary;
pub use walk::Walk;
