//! Everything that generated code uses. Nothing here is a stable interface.

pub use crate::black_box::black_box;
pub use crate::halt::theirs;
pub use crate::rules::Definitions;
pub use crate::rules::build::*;
pub use crate::rules::expose::{Sight, holds_sugar};
pub use crate::rules::holes::{Frames, Holes};
pub use crate::rules::judge::{
    Goal, Inference, Judging, Judgment, Loose, Piece, Premise, Relation, Row,
};
pub use crate::rules::results::Run;
pub use crate::rules::stepper::*;
pub use crate::rules::way::{Back, Passage, argument, in_tail};
pub use crate::rules::{Compiled, Layer, Named, RuleResult, is_language};
pub use crate::scope::{Role, Roles};
pub use crate::term::Splits;
pub use crate::term::fitting::all_fit;
pub use crate::term::matching::*;
pub use crate::term::{Core, Items, Sort, Word, flag};
pub use crate::{Language, Rule, RuleKind, Term};

// A user's crate may shadow any of these.
pub use std::borrow::Cow;
pub use std::option::Option::{self, None, Some};
pub use std::primitive::{bool as Bool, usize as Usize};
pub use std::vec::Vec;
