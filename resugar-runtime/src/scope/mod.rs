//! Scope. A language's generated `scope` function says which role each part of a term plays.
//! It runs when a program is read, to tie each variable to its binder, and when a term is shown,
//! to choose names that capture nothing. Evaluation needs it only to open a body, and on a black-box core.
//!
//! Reading is a hygienic expander that leaves a sugar alone wherever it may. For each use, `place` finds
//! where its expansion would put the arguments, and `agree` decides whether each then has one meaning.
//! If so, `walk` goes on into the arguments. If not, `early` expands the use.

mod agree;
mod blame;
mod body;
mod early;
mod grammar;
mod macros;
mod naming;
mod parts;
mod place;
mod resolve;
mod syntax_rules;
mod tag;
mod walk;

pub(crate) use blame::path_of_unbound;
pub(crate) use grammar::{Dictionary, Grammar};
pub use grammar::{Role, Roles};
pub(crate) use naming::{Moment, present, present_all};
pub(crate) use parts::{Part, Parts, defined};
pub(crate) use resolve::{Resolved, Written, admit, distinct, expression_paths, refresh, resolve};
