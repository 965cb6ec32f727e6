//! What is particular to the text of one language's programs.

use crate::term::Quoting;
use crate::{Doc, Fault, ReadError, Syntax, Term};
use std::path::Path;

type Read = Result<Vec<Syntax>, ReadError>;
type Load<'a> = &'a mut dyn FnMut(&Path) -> Result<Vec<Term>, String>;
type Reserve<'a> = &'a mut dyn FnMut(usize) -> Result<(), Fault>;
type Echo = fn(&Term, Option<&str>, Reserve<'_>) -> Result<String, Fault>;
type Arrange = fn(Vec<Term>, Option<&str>, Load<'_>) -> Result<Vec<Term>, (Term, String)>;

/// How a language's programs are written. In `language!` or `sugar!`, `notation { FUNCTION };` names a
/// function that changes it. Those of the extended languages are called first.
///
/// ```
/// # use resugar::Notation;
/// fn notation(notation: &mut Notation) {
///     notation.headers = &["#!"];
/// }
/// # notation(&mut Notation::default());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Notation {
    /// Reads the top-level forms of a program, in place of the reader of S-expressions. It may be called more
    /// than once for a text, and must give the same each time.
    pub reader: Option<fn(&str) -> Read>,
    /// Says how one form or constant is written, wherever a term is shown. With `None` a constant or name
    /// is spelt as usual, and a group as an S-expression. It may be asked about a term that fits no shape.
    pub printer: Option<fn(&Term) -> Option<Doc<'_>>>,
    /// How the lines start that name the language, and that the reader passes over.
    /// The default has `#lang`, `#!`, and the `#reader` that DrRacket hides from students.
    pub headers: &'static [&'static str],
    /// The name of the dialect that a header line chooses, if it chooses one, or why it is refused.
    /// Rules find it in [`Effects::dialect`](crate::Effects::dialect).
    pub dialect: fn(&str) -> Result<Option<&'static str>, String>,
    /// The dialects in which `0.1` is an exact number.
    pub exact_decimals: &'static [&'static str],
    /// Whether `#\a` and `#\space` are [characters](Term::as_char). They are values.
    pub characters: bool,
    /// With this name, `#(a b)` is read as `(name a b)`.
    pub vectors: Option<&'static str>,
    /// With this name, `#:key` is read as `(name |#:key|)`.
    pub keywords: Option<&'static str>,
    /// Whether braces are brackets too.
    pub braces: bool,
    /// The error for syntax that the language knows of and leaves out. It is asked about each name, and about
    /// the text from a `#` on.
    pub left_out: fn(&str) -> Option<String>,
    /// Makes the program from the top-level forms as they are written, given its dialect and a function that
    /// reads the forms of another file. Its error is the form at fault, and why.
    pub arrange: Arrange,
    /// Gives a value such as `(list 1 2)` its identity, at the moment when a variable is bound or assigned to
    /// it: the function returns the [object](Term::object) that takes its place, if there is one.
    pub allocate: Option<fn(&Term) -> Option<Term>>,
    /// The forms that people see abbreviated: `("quote", "'")` writes `(quote a)` as `'a`. A prefix that
    /// ends in `(` takes any number of arguments, and the brackets that one opens are closed after them.
    /// An empty one leaves just the argument.
    /// The default has the four that the reader knows.
    pub prefixes: Vec<(&'static str, &'static str)>,
    /// How people see a group that a rule has made, if not as it is: `(quote (1 2))` for `(list 1 2)`.
    /// The function is asked about the group's items first.
    pub literal: Option<fn(&Term) -> Option<Term>>,
    /// How many arguments of a group stay on its first line, with the others indented below as a body.
    /// Without this function, those up to what looks like the bindings of a `let`.
    pub header: Option<fn(&Term) -> Option<usize>>,
    /// How the language's own top level prints a value, if not as a term. `run --each` uses it.
    /// It is given the dialect, and a function that checks the memory limit for so many more bytes.
    pub echo: Option<Echo>,
    /// The word in `#<procedure>`, which stands for a function whose code cannot be shown.
    pub function: &'static str,
    /// Whether a program that binds the name of a form or sugar is refused. If not, the variable hides it in its scope.
    pub reserved: bool,
    /// Whether a program is refused that binds a name twice in one form, or defines it twice in one body.
    pub distinct: bool,
    /// Puts a sequence that makes definitions into a body of its own, where it stands in an expression's place.
    pub body: Option<fn(Term) -> Term>,
    /// The form with which programs define macros, and the head of their rules: `["define-syntax", "syntax-rules"]`.
    /// The form's arguments must be data.
    pub macros: Option<[&'static str; 2]>,
    /// The sugar that loops as `(let loop () …)` does. If that is all that one of a program's macros expands to,
    /// a trace shows each turn, `(loop)`, as the use of the macro.
    pub named_loop: Option<&'static str>,
    /// The language's names that hold a bar, such as `||`. In any other name, bars quote.
    pub(crate) barred: Vec<&'static str>,
    /// The dialect of a text that has no header.
    pub(crate) assumed: Option<&'static str>,
}

impl Notation {
    /// Has messages quote terms in this notation, for as long as the result lives.
    #[inline]
    pub(crate) fn quoting(&self) -> Quoting {
        Quoting::with(self.printer)
    }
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
        Notation {
            reader: None,
            printer: None,
            headers,
            dialect: |_| Ok(None),
            exact_decimals: &[],
            characters: false,
            vectors: None,
            keywords: None,
            braces: false,
            left_out: |_| None,
            arrange: |forms, _, _| Ok(forms),
            allocate: None,
            prefixes: vec![
                ("quote", "'"),
                ("quasiquote", "`"),
                ("unquote", ","),
                ("unquote-splicing", ",@"),
            ],
            literal: None,
            header: None,
            echo: None,
            function: "procedure",
            reserved: true,
            distinct: false,
            body: None,
            macros: None,
            named_loop: None,
            barred: Vec::new(),
            assumed: None,
        }
    }
}
