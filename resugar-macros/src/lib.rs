//! The procedural macros of `resugar`.
