//! The types of programs, and the other judgments of a language.

use crate::rules::Rules;
use crate::rules::judge::{Purpose, TYPING, Verdict, ask};
use crate::{Derivation, Halt, Limit, Limits, Program, Term, TypeError};

impl Program {
    /// Whether the language has a judgment named `type`.
    pub fn is_typed(&self) -> bool {
        self.layer.is_typed()
    }

    /// Checks each top-level form by the judgment `type`, with its other inputs empty.
    ///
    /// # Errors
    /// [`Halt::IllTyped`] if a form has no type, or the language has no types. A check may also pass a limit.
    pub fn check_types(&self) -> Result<(), Halt> {
        if self.resolved.forms.is_empty() { Ok(()) } else { self.typed(Purpose::Answer).map(drop) }
    }

    /// The type of the last form, with `a`, `b`, … for parts that could be any type.
    ///
    /// # Errors
    /// As for [`check_types`](Self::check_types).
    pub fn type_of(&self) -> Result<Term, Halt> {
        match self.typed(Purpose::Answer)?.0 {
            found if found.summary().1 as usize > self.limits.size => {
                Err(Limit::Size(self.limits.size).into())
            }
            found => Ok(found),
        }
    }

    /// The derivation of the last form's type. It holds the program's own terms and no others.
    ///
    /// # Errors
    /// As for [`check_types`](Self::check_types).
    pub fn typing(&self) -> Result<Derivation, Halt> {
        self.typed(Purpose::Explain)?
            .1
            .ok_or_else(|| refusal("the program has no derivation".into()))
    }

    fn typed(&self, purpose: Purpose) -> Result<(Term, Option<Derivation>), Halt> {
        let none = || refusal(format!("the language has no judgment `{TYPING}`"));
        let (index, judgment) = self.layer.judgment(TYPING).ok_or_else(none)?;
        let (empty, mut last) = (Term::default(), None);
        for (form, written) in self.resolved.forms.iter().zip(&self.resolved.written) {
            let written = written.as_ref().map(|it| &it.term);
            let ask = |purpose| {
                ask(
                    &self.layer,
                    self.limits,
                    purpose,
                    index,
                    &judgment.about(form, &empty),
                    written,
                    0,
                )
            };
            let verdict = match ask(purpose)? {
                Verdict::Fails(..) if purpose == Purpose::Answer => ask(Purpose::Explain)?,
                verdict => verdict,
            };
            last = match verdict {
                Verdict::Holds { outputs, derivation, .. } => {
                    outputs.into_iter().next().map(|it| (it, derivation))
                }
                Verdict::Fails(error, path) => {
                    let place = self.sources.locate(written.unwrap_or(form), &path);
                    return Err(Halt::IllTyped(Box::new(TypeError { place, ..error })));
                }
            };
        }
        last.ok_or_else(|| refusal("an empty program has no type".into()))
    }
}

fn refusal(message: String) -> Halt {
    Halt::IllTyped(Box::new(TypeError::new(message)))
}

/// The derivations of a judgment for some inputs, each found when it is asked for.
/// [`Language::judge`](crate::Language::judge) makes one.
pub struct Derivations {
    layer: Rules,
    limits: Limits,
    /// The judgment and its inputs, until there is no more to find.
    question: Option<Result<(usize, Vec<Term>), Halt>>,
    found: usize,
}

impl Derivations {
    pub(crate) fn new(layer: Rules, name: &str, inputs: &[Term]) -> Derivations {
        let limits = Limits::default();
        let question = match layer.judgment(name) {
            None => Err(refusal(format!("the language has no judgment `{name}`"))),
            Some((_, judgment)) if judgment.inputs != inputs.len() => Err(refusal(format!(
                "the judgment `{name}` takes {} input{}, not {}",
                judgment.inputs,
                if judgment.inputs == 1 { "" } else { "s" },
                inputs.len()
            ))),
            Some((index, judgment)) => {
                // Any input may have binders, but only the subject must be an expression.
                let read = |(at, input): (usize, &Term)| match Program::new(
                    &layer,
                    std::slice::from_ref(input),
                    limits,
                ) {
                    Ok(program) => Ok(program.resolved.forms[0].clone()),
                    Err((error, _)) if judgment.subject == Some(at) => {
                        Err(refusal(error.to_string()))
                    }
                    Err(_) => Ok(input.clone()),
                };
                inputs
                    .iter()
                    .enumerate()
                    .map(read)
                    .collect::<Result<_, _>>()
                    .map(|inputs| (index, inputs))
            }
        };
        Derivations { layer, limits, question: Some(question), found: 0 }
    }

    /// The same search with other limits, for each derivation.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Derivations {
        Derivations { limits, ..self }
    }
}

impl Iterator for Derivations {
    type Item = Result<Derivation, Halt>;

    fn next(&mut self) -> Option<Self::Item> {
        let (judgment, inputs) = match self.question.take()? {
            Ok(question) => question,
            Err(halt) => return Some(Err(halt)),
        };
        match ask(
            &self.layer,
            self.limits,
            Purpose::Explain,
            judgment,
            &Vec::from_iter(&inputs),
            None,
            self.found,
        ) {
            Ok(Verdict::Holds { derivation, more, .. }) => {
                (self.question, self.found) =
                    (more.then_some(Ok((judgment, inputs))), self.found + 1);
                derivation.map(Ok)
            }
            Ok(Verdict::Fails(..)) => None,
            Err(halt) => Some(Err(halt)),
        }
    }
}

impl std::fmt::Debug for Derivations {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Derivations").field("found", &self.found).finish_non_exhaustive()
    }
}
