//! What is particular to the text of one language's programs.

use crate::Term;

/// How a language's programs are written. In `language!` or `sugar!`, `notation { FUNCTION };` names a
/// function that changes it. Those of the extended languages are called first.
///
/// ```
/// # use resugar_runtime::Notation;
/// fn notation(notation: &mut Notation) {
///     notation.headers = &["#!"];
/// }
/// # notation(&mut Notation::default());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Notation {
    /// How the lines start that name the language, and that the reader passes over.
    /// The default has `#lang`, `#!`, and the `#reader` that DrRacket hides from students.
    pub headers: &'static [&'static str],
    /// Gives a value such as `(list 1 2)` its identity, at the moment when a variable is bound or assigned to
    /// it: the function returns the [object](Term::object) that takes its place, if there is one.
    pub allocate: Option<fn(&Term) -> Option<Term>>,
    /// The language's names that hold a bar, such as `||`. In any other name, bars quote.
    pub(crate) barred: Vec<&'static str>,
}

impl Default for Notation {
    fn default() -> Notation {
        let headers = &[
            "#lang ",
            "#lang\t",
            "#lang\u{a0}",
            "#reader(lib ",
            "#!/",
            "#! /",
            "#!r6rs",
            "#!r7rs",
        ];
        Notation { headers, allocate: None, barred: Vec::new() }
    }
}
