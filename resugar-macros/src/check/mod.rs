//! The faults that show only when rules are taken together.

mod core;
mod cycles;
mod overlap;
mod roles;
