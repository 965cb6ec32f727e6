//! Syntactic sugar whose traces stay in the surface syntax.
