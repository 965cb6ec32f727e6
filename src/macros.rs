//! The public macros. Each passes on this crate's path, so that a renamed dependency works.

#[doc = include_str!("../docs/sugar.md")]
#[macro_export]
macro_rules! sugar {
    ($($rules:tt)*) => { $crate::__macros::sugar! { $crate $($rules)* } };
}

#[doc = include_str!("../docs/language.md")]
#[macro_export]
macro_rules! language {
    ($($rules:tt)*) => { $crate::__macros::language! { $crate $($rules)* } };
}

/// Writes a [`Term`](crate::Term) in Rust.
///
/// `{ rust }` inserts whatever converts into a term, and `{ iterator } ...` each of its items.
/// [`Language::program`](crate::Language::program) checks the result and makes it a program.
///
/// Call it with braces. Inside round brackets rustfmt takes `(abs -5)` for a subtraction, and rewrites it
/// as `(abs - 5)`. Or give the term as text, after `read`; a string alone is a string term.
///
/// ```
/// use resugar::{Language, Paper, term};
///
/// let first = term! { (* 2 {3 + 4}) };
/// let sum = term! { (Sum {first} {1..4} ...) };
/// assert_eq!(sum.to_string(), "(Sum (* 2 7) 1 2 3)");
/// assert_eq!(Paper::program(&sum)?.run()?.as_int(), Some(20));
/// assert_eq!(term!(read "(abs -5)"), term! { (abs -5) });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[macro_export]
macro_rules! term {
    ($($term:tt)*) => { $crate::__macros::term! { $crate $($term)* } };
}
