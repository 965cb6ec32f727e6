//! The faults that show only when rules are taken together.

mod black_box;
mod core;
mod cycles;
mod overlap;
mod roles;
