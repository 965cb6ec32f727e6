//! A checked program, and all that can be done with one.

use crate::halt::catching;
use crate::machine::Machine;
use crate::reader::Sources;
use crate::rules::{Rules, Stepper};
use crate::scope::{self, Dictionary, Resolved, Written};
use crate::term::Comparison;
use crate::{Fault, Halt, Limits, Notation, ReadError, Show, Step, Term, Trace};
use std::any::Any;
use std::hash::{BuildHasher, RandomState};
use std::rc::Rc;
use std::{fmt, io};

/// One or more top-level forms that fit a language. [`Language::parse`](crate::Language::parse) makes one.
///
/// `Display` prints a form a line.
///
/// ```
/// use resugar::{Language, Paper};
///
/// let program = Paper::parse("(And (< 1 2) #f)")?;
/// assert_eq!(program.desugar()?.to_string(), "(if (< 1 2) #f #f)");
/// assert_eq!(program.run()?.as_bool(), Some(false));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Program {
    pub(crate) layer: Rules,
    /// The forms as they were read.
    pub(crate) read: Rc<[Term]>,
    pub(crate) resolved: Resolved,
    pub(crate) limits: Limits,
    pub(crate) seed: u64,
    pub(crate) is_seeded: bool,
    pub(crate) dialect: Option<&'static str>,
    pub(crate) sources: Sources,
}

impl Program {
    pub(crate) fn new(
        layer: &Rules,
        forms: &[Term],
        limits: Limits,
    ) -> Result<Program, (ReadError, Vec<usize>)> {
        let _quoting = layer.notation.quoting();
        let resolved = catching(|| scope::resolve(forms, &Dictionary::new(layer), limits));
        let panicked =
            |fault: Fault| (ReadError::new(fault.message().unwrap_or_default()), Vec::new());
        let resolved = resolved.map_err(panicked)??;
        // The program's own macros are sugars of its language.
        let layer = (&*resolved.layer as &dyn Any).downcast_ref().unwrap_or(layer);
        Ok(Program {
            layer: Rules { free: resolved.free.clone(), ..layer.clone() },
            read: forms.into(),
            resolved,
            limits,
            seed: RandomState::new().hash_one(()),
            is_seeded: false,
            dialect: None,
            sources: Sources::default(),
        })
    }

    /// The same program with other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Program {
        Program { limits, ..self }
    }

    /// The same program with this seed for its [random numbers](crate::Effects::random). Without one, each
    /// reading of a program has its own, so that all runs of one `Program` agree.
    /// A seed also settles each `#[choice]` at random, where a run would otherwise take the first.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Program {
        Program { seed, is_seeded: true, ..self }
    }

    /// A machine that is about to run this program.
    pub(crate) fn machine(&self) -> Machine {
        self.machine_after(None)
    }

    /// The same, with the store of an earlier one.
    pub(crate) fn machine_after(&self, earlier: Option<&mut Machine>) -> Machine {
        let random = earlier.as_ref().and_then(|it| it.stepper.effects.world.random.clone());
        let mut machine = Machine::new(&self.layer, &self.resolved, self.limits, earlier);
        machine.stepper.effects.sources = self.sources.clone();
        machine.stepper.effects.reseed(self.seed);
        if random.is_some() {
            machine.stepper.effects.world.random = random;
        }
        machine.stepper.effects.world.dialect = self.dialect;
        machine.is_seeded = self.is_seeded;
        machine
    }

    /// How the language writes its terms.
    pub fn notation(&self) -> &Notation {
        &self.layer.notation
    }

    /// The top-level forms.
    pub fn terms(&self) -> Vec<Term> {
        let Resolved { forms, written, .. } = &self.resolved;
        let shown = scope::present_all(forms, &self.layer, true, usize::MAX)
            .unwrap_or_else(|_| forms.clone());
        let as_written = |(shown, written): (Term, &Option<Rc<Written>>)| {
            written.as_ref().map_or(shown, |it| it.term.clone().unmarked())
        };
        shown.into_iter().zip(written).map(as_written).collect()
    }

    /// The separate programs that were read together: one for each form, unless the language has definitions.
    pub fn split(&self) -> Vec<Program> {
        if self.layer.core.defines {
            return vec![self.clone()];
        }
        let alone = |(form, written): (&Term, &Option<Rc<Written>>)| {
            let (forms, definitions, written) =
                (vec![form.clone()], vec![false], vec![written.clone()]);
            let Resolved { names, layer, free, .. } = &self.resolved;
            let (globals, names, layer, free) =
                (Vec::new(), names.clone(), layer.clone(), free.clone());
            Program {
                resolved: Resolved { forms, definitions, written, globals, names, layer, free },
                layer: self.layer.clone(),
                sources: self.sources.clone(),
                read: self.read.clone(),
                ..*self
            }
        };
        self.resolved.forms.iter().zip(&self.resolved.written).map(alone).collect()
    }

    /// The surface trace. Nothing is evaluated until a step is asked for.
    pub fn trace(&self) -> Trace {
        Trace::new(self)
    }

    /// The value of the last form. What the program prints goes to standard output;
    /// [`Trace::finish`] takes another writer.
    ///
    /// # Errors
    /// If the program gets stuck or passes a limit.
    pub fn run(&self) -> Result<Term, Halt> {
        self.trace().finish(&mut io::stdout())
    }

    /// The first step of the mixed sequence, or `None` if the program is a value.
    ///
    /// # Errors
    /// If the program is stuck.
    pub fn step(&self) -> Result<Option<Step>, Halt> {
        let is_step =
            |step: &Result<Step, Halt>| step.as_ref().map_or(true, |s| s.rule().is_some());
        self.trace().show(Show::Mixed).find(is_step).transpose()
    }

    /// The same program in the core language.
    ///
    /// # Errors
    /// If a sugar never stops expanding, fits no clause, or needs a value that only a run would give.
    pub fn desugar(&self) -> Result<Program, Halt> {
        let mut stepper = Stepper::new(&self.layer, self.limits);
        stepper.effects.sources = self.sources.clone();
        let desugar = |form| crate::rules::desugar(&stepper.elaborate(form), &mut stepper);
        let forms = self.resolved.forms.iter().map(desugar).collect::<Result<_, _>>()?;
        Ok(Program {
            resolved: Resolved {
                forms,
                written: vec![None; self.resolved.forms.len()],
                ..self.resolved.clone()
            },
            layer: self.layer.clone(),
            sources: self.sources.clone(),
            read: self.read.clone(),
            ..*self
        })
    }

    /// Whether two programs are equal up to the renaming of bound variables. In a typed language, `_` equals any type.
    pub fn is_equivalent(&self, other: &Program) -> bool {
        let (a, b) = (&self.resolved.forms, &other.resolved.forms);
        a.len() == b.len() && equivalent(a.iter().zip(b), &self.layer)
    }
}

/// Whether each pair of resolved terms is equal up to renaming.
pub(crate) fn equivalent<'a>(
    mut pairs: impl Iterator<Item = (&'a Term, &'a Term)>,
    layer: &Rules,
) -> bool {
    let mut comparison = Comparison::up_to_renaming();
    comparison.wildcard = layer.is_typed().then_some(resugar_analysis::model::judgments::HOLE);
    pairs.all(|(a, b)| comparison.equal(&scope::distinct(a, layer), &scope::distinct(b, layer)))
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &Vec::from_iter(self.terms().iter().map(|it| self.notation().print(it))).join("\n"),
        )
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
