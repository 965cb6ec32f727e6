//! The data that the stages pass on, and the questions that all of them ask of it.

pub mod definitions;
pub mod errors;
pub mod flags;
pub mod judgments;
pub mod kind;
pub mod language;
pub mod notation;
pub mod order;
pub mod shape;
pub mod sorted;
pub mod spelling;
pub mod tree;
