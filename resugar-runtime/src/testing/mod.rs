//! Random testing of a language.

mod generate;
mod laws;
mod shapes;
mod shrink;

use crate::rules::Rules;
use crate::{Language, Limits, Program, Term};
use generate::Generator;
use shapes::Shapes;
use std::fmt;

/// How many terms are made for one seed before it is given up.
const ATTEMPTS: u64 = 20;

type Property<'a> = Box<dyn Fn(&Program) -> Result<(), String> + 'a>;

/// Checks properties on programs that it generates from a language's grammar and sugars, well-typed
/// ones if the language has types.
///
/// It starts with `emulation`, and in a typed language with `progress`, `preservation` and `desugaring`.
/// A language with its own reader and printer also gets `printing`: what is printed reads back as the same term.
///
/// ```
/// use resugar::{Paper, Tester};
///
/// let is_short = |program: &resugar::Program| match program.to_string().len() {
///     ..10 => Ok(()),
///     _ => Err("it is long".to_owned()),
/// };
/// let found = Tester::new::<Paper>().property("brevity", is_short).run().unwrap_err();
/// assert_eq!(found.property, "brevity");
/// ```
#[must_use]
pub struct Tester<'a> {
    layer: Rules,
    shapes: Shapes,
    properties: Vec<(String, Property<'a>)>,
    limits: Limits,
    is_typed: bool,
    seed: u64,
    count: u64,
    size: usize,
}

/// A program that a property does not hold of, after shrinking.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The property's name.
    pub property: String,
    /// The program's text.
    pub program: String,
    /// What the property says of it.
    pub reason: String,
    /// With this seed and the same size, the first program is the one that was shrunk.
    pub seed: u64,
}

impl crate::RuleSet {
    /// See [`Tester::new`].
    pub fn tester<'a>(&self) -> Tester<'a> {
        Tester::of(self.rules.clone())
    }
}

impl<'a> Tester<'a> {
    /// A tester of the language `L`.
    pub fn new<L: Language>() -> Tester<'a> {
        Tester::of(Rules::new(L::LAYER))
    }

    pub(crate) fn of(layer: Rules) -> Tester<'a> {
        let (shapes, is_typed) = (Shapes::new(layer.whole().language), layer.is_typed());
        let limits =
            Limits { steps: 100, size: 5000, bits: 4096, memory: 64 << 20, ..Limits::default() };
        let tester = Tester {
            layer,
            shapes,
            properties: Vec::new(),
            limits,
            is_typed,
            seed: 0,
            count: 1000,
            size: 12,
        };
        let tester = if is_typed {
            tester
                .property("progress", laws::progress)
                .property("preservation", laws::preservation)
                .property("desugaring", laws::desugaring)
        } else {
            tester
        };
        let notation = &tester.layer.notation;
        let has_syntax = notation.reader.is_some() && notation.printer.is_some();
        let tester = tester.property("emulation", laws::emulation);
        if has_syntax { tester.property("printing", laws::printing) } else { tester }
    }

    /// The seed of the first program. The next has the next number. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Tester { seed, ..self }
    }

    /// How many programs to make. The default is 1000.
    pub fn count(self, count: u64) -> Self {
        Tester { count, ..self }
    }

    /// About the most forms and sugars in a program. The default is 12, and the most is 1000.
    pub fn size(self, size: usize) -> Self {
        Tester { size: size.min(1000), ..self }
    }

    /// The steps that each program may take. The default is 100.
    pub fn steps(self, steps: u64) -> Self {
        Tester { limits: Limits { steps: steps.min(u64::MAX / 100), ..self.limits }, ..self }
    }

    /// Makes ill-typed programs too, and so leaves out `progress`.
    pub fn ignore_types(self) -> Self {
        Tester { is_typed: false, ..self }.without("progress")
    }

    /// Adds a property. Its error says what is wrong with the program.
    pub fn property(
        mut self,
        name: &str,
        holds: impl Fn(&Program) -> Result<(), String> + 'a,
    ) -> Self {
        self.properties.push((name.into(), Box::new(holds)));
        self
    }

    /// Leaves a property out.
    pub fn without(mut self, name: &str) -> Self {
        self.properties.retain(|(other, _)| other != name);
        self
    }

    /// The names of the properties that are checked.
    pub fn properties(&self) -> impl Iterator<Item = &str> {
        self.properties.iter().map(|(name, _)| &**name)
    }

    /// The programs, each with its seed. A seed may fail to give one.
    pub fn programs(&self) -> impl Iterator<Item = (u64, Program)> {
        (0..self.count).map(|index| self.seed.wrapping_add(index)).filter_map(|seed| {
            let mut generator = Generator::new(&self.layer, &self.shapes, self.limits, seed);
            (0..ATTEMPTS).find_map(|_| {
                Some((seed, self.admit(&generator.term(self.size, self.is_typed)?, seed)?))
            })
        })
    }

    /// Returns how many programs there were.
    ///
    /// # Errors
    /// At the first that a property does not hold of.
    pub fn run(&self) -> Result<u64, Counterexample> {
        self.programs().try_fold(0, |count, (seed, program)| {
            for (name, holds) in &self.properties {
                let Err(mut reason) = holds(&program) else { continue };
                let fails = |term: &Term| {
                    self.admit(term, seed)
                        .and_then(|it| holds(&it).err())
                        .map(|new| reason = new)
                        .is_some()
                };
                let constants = [Term::from(0), Term::from(1), Term::from(true), Term::from(false)];
                let shrunk = shrink::shrink(program.terms().swap_remove(0), &constants, fails);
                let program = program.notation().print(&shrunk);
                return Err(Counterexample { property: name.clone(), program, reason, seed });
            }
            Ok(count + 1)
        })
    }

    fn admit(&self, term: &Term, seed: u64) -> Option<Program> {
        let reading = Limits { steps: 100_000, ..self.limits };
        let program = Program::new(&self.layer, std::slice::from_ref(term), reading).ok()?;
        (!self.is_typed || program.check_types().is_ok())
            .then(|| program.with_limits(self.limits).with_seed(seed))
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Counterexample { property, program, reason, seed } = self;
        write!(f, "{property} fails for {program}\n  {reason}\n  seed: {seed}")
    }
}

impl std::error::Error for Counterexample {}

impl fmt::Debug for Tester<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tester = f.debug_struct("Tester");
        tester.field("properties", &Vec::from_iter(self.properties()));
        tester.field("seed", &self.seed).field("count", &self.count).finish_non_exhaustive()
    }
}
