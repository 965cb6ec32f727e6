//! Makes rule sets over Scheme, and programs that use them. All names come from one small pool, so they collide.
//!
//! Forms and sugars alike have a signature, and one function fills any signature, in a template or in a program.

use fastrand::Rng;

pub const NAMES: [&str; 4] = ["x", "y", "t", "k"];
pub const KEYWORDS: [&str; 2] = ["on", "by"];

#[derive(Clone, PartialEq)]
enum Part {
    Expr,
    Name,
    /// What heads a use with one argument: a function, or a sugar's name.
    Operator,
    Definition,
    Keyword,
    Text(&'static str),
    Group(Vec<Part>),
    Many(Box<Part>),
}
use Part::{Definition, Expr, Group, Keyword, Many, Name, Operator, Text};

#[derive(Clone)]
struct Sugar {
    name: String,
    parts: Vec<Part>,
    /// `Expr` or `Definition`.
    makes: Part,
}

/// What a pattern binds at one depth of ellipses.
#[derive(Clone, Default)]
struct Bound {
    variables: Vec<(String, Part)>,
    /// Each ellipsis, as it is written in the pattern, and what is under it.
    ellipses: Vec<(String, Bound)>,
}

/// Where a term is being made.
#[derive(Clone, Default)]
struct Scope {
    bound: Bound,
    /// The names of the pool that may be used.
    names: Vec<&'static str>,
}

pub struct RuleSet {
    /// Patterns and templates.
    pub clauses: Vec<(String, String)>,
    sugars: Vec<Sugar>,
    rng: Rng,
    count: usize,
}

fn forms(makes: &Part) -> Vec<Vec<Part>> {
    let many = |part| Many(Box::new(part));
    if *makes == Definition {
        return vec![vec![Text("define"), Name, Expr], vec![Text("begin"), many(Definition)]];
    }
    vec![
        vec![Text("list"), many(Expr)],
        vec![Text("list"), Expr, many(Expr)],
        vec![Text("if"), Expr, Expr, Expr],
        vec![Operator, Expr],
        vec![Text("let"), Group(vec![Group(vec![Name, Expr])]), Expr],
        vec![Text("let"), Group(vec![many(Group(vec![Name, Expr]))]), Expr],
        vec![Text("let*"), Group(vec![many(Group(vec![Name, Expr]))]), Expr],
        vec![Text("let"), Group(vec![]), many(Definition), Expr],
        vec![Text("begin"), Definition, Expr],
        vec![Text("begin"), Group(vec![Text("display"), Expr]), Expr],
    ]
}

impl RuleSet {
    /// The sugars' names start with `prefix`.
    pub fn new(seed: u64, prefix: &str) -> RuleSet {
        let mut set = RuleSet {
            clauses: Vec::new(),
            sugars: Vec::new(),
            rng: Rng::with_seed(seed),
            count: 0,
        };
        for index in 0..set.rng.usize(1..=3) {
            let makes = if set.chance(4) { Definition } else { Expr };
            let sugar =
                Sugar { name: format!("{prefix}{index}"), parts: set.signature(2, 1..=3), makes };
            set.define(&sugar);
            set.sugars.push(sugar);
        }
        set
    }

    /// Some definitions, then an expression. It may use each name of the pool.
    pub fn program(&mut self) -> String {
        let mut scope = Scope { names: NAMES.into(), ..Scope::default() };
        let sugar = self.sugars[self.rng.usize(self.sugars.len() / 2..self.sugars.len())].clone();
        let used = self.fill(&sugar.name, &sugar.parts, &mut scope, 2);
        let (name, all) = (self.pick(&NAMES), NAMES.join(" "));
        match (sugar.makes, self.rng.bool()) {
            (Expr, true) => format!("(list {used} {all})"),
            (Expr, false) => format!("(let (({name} 'local)) (list {used} {all}))"),
            (_, true) => format!("{used} (list {all})"),
            (_, false) => format!("(list (let () {used} (list {all})) {all})"),
        }
    }

    fn chance(&mut self, one_in: usize) -> bool {
        self.rng.usize(..one_in) == 0
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.rng.usize(..all.len())].clone()
    }

    /// At most one part repeats.
    fn signature(&mut self, depth: usize, length: std::ops::RangeInclusive<usize>) -> Vec<Part> {
        let part = |this: &mut Self| match this.rng.usize(..12) {
            0..3 if depth > 0 => Group(this.signature(depth - 1, 1..=2)),
            3..6 => Name,
            6 => this.pick(&[Operator, Definition, Keyword]),
            _ => Expr,
        };
        let mut parts: Vec<_> = (0..self.rng.usize(length)).map(|_| part(self)).collect();
        let index = self.rng.usize(..parts.len() * 2);
        if let Some(part) = parts.get_mut(index).filter(|part| **part != Keyword) {
            *part = Many(Box::new(part.clone()));
        }
        parts
    }

    fn define(&mut self, sugar: &Sugar) {
        let recurs = repeats(&sugar.parts) && !self.chance(3);
        // An earlier clause may take apart what a later one takes as an expression.
        if let Some(index) =
            sugar.parts.iter().position(|part| *part == Expr).filter(|_| self.chance(10))
        {
            let mut parts = sugar.parts.clone();
            parts[index] = Group(vec![Operator, Expr]);
            self.clause(&Sugar { parts, ..sugar.clone() }, None, "on");
        }
        for keyword in &KEYWORDS[..if has_keyword(&sugar.parts) { 2 } else { 1 }] {
            for step in if recurs { vec![Some(false), Some(true)] } else { vec![None] } {
                self.clause(sugar, step, keyword);
            }
        }
    }

    /// With a `step`, the first ellipsis is empty or has a first element, and then the sugar recurs on the others.
    fn clause(&mut self, sugar: &Sugar, mut step: Option<bool>, keyword: &str) {
        let (mut scope, recurs) = (Scope::default(), step == Some(true));
        self.count = 0;
        let pattern = self.patterns(&sugar.parts, &mut scope.bound, &mut step, keyword);
        let mut template = self.part(&sugar.makes, &mut scope.clone(), 2);
        if recurs {
            let rest = scope
                .bound
                .ellipses
                .iter()
                .find(|it| it.0.starts_with('!'))
                .map(|it| it.0[1..].to_owned());
            let (value, name) = (self.part(&Expr, &mut scope, 1), self.binder(&mut scope));
            let arguments = self.recursion(&sugar.parts, &mut scope, &mut rest.clone());
            let again = format!("({} {arguments})", sugar.name);
            template = match self.rng.usize(..4) {
                _ if sugar.makes == Definition => format!("(begin {template} {again})"),
                0 => again,
                1 => format!("(list {template} {again})"),
                _ => format!("(let (({name} {value})) {again})"),
            };
        }
        self.clauses.push((format!("({} {pattern})", sugar.name), template));
    }

    fn patterns(
        &mut self,
        parts: &[Part],
        bound: &mut Bound,
        step: &mut Option<bool>,
        keyword: &str,
    ) -> String {
        let pattern = |part: &Part| match part {
            Keyword => keyword.to_owned(),
            Group(parts) => format!("({})", self.patterns(parts, bound, step, keyword)),
            Many(part) => {
                let (parts, step, mut inner) =
                    (std::slice::from_ref(&**part), step.take(), Bound::default());
                let first = match step {
                    Some(false) => return String::new(),
                    Some(true) => self.patterns(parts, bound, &mut None, "on") + " ",
                    None => String::new(),
                };
                let others = self.patterns(parts, &mut inner, &mut None, "on") + " ...";
                bound
                    .ellipses
                    .push((format!("{}{others}", if step.is_some() { "!" } else { "" }), inner));
                first + &others
            }
            _ => {
                self.count += 1;
                bound.variables.push((format!("a{}", self.count), part.clone()));
                format!("a{}", self.count)
            }
        };
        Vec::from_iter(parts.iter().map(pattern)).join(" ")
    }

    /// Arguments with `rest` in place of the first ellipsis.
    fn recursion(
        &mut self,
        parts: &[Part],
        scope: &mut Scope,
        rest: &mut Option<String>,
    ) -> String {
        let argument = |part: &Part| match part {
            Many(_) if let Some(rest) = rest.take() => rest,
            Group(parts) => format!("({})", self.recursion(parts, scope, rest)),
            _ => self.part(part, scope, 1),
        };
        Vec::from_iter(parts.iter().map(argument)).join(" ")
    }

    fn fill(&mut self, head: &str, parts: &[Part], scope: &mut Scope, depth: usize) -> String {
        let parts = Vec::from_iter(parts.iter().map(|part| self.part(part, scope, depth)));
        format!("({})", format!("{head} {}", parts.join(" ")).trim())
    }

    fn variable(&mut self, wanted: &Part, scope: &Scope) -> Option<String> {
        let fitting: Vec<_> = scope.bound.variables.iter().filter(|it| it.1 == *wanted).collect();
        (!fitting.is_empty()).then(|| self.pick(&fitting).0.clone())
    }

    /// What follows a name of the pool may use it, in the hope that it is bound there.
    fn binder(&mut self, scope: &mut Scope) -> String {
        self.variable(&Name, scope).filter(|_| !self.chance(3)).unwrap_or_else(|| {
            let name = self.pick(&NAMES);
            scope.names.push(name);
            name.into()
        })
    }

    fn reference(&mut self, scope: &Scope) -> Option<String> {
        let own = (!scope.names.is_empty()).then(|| self.pick(&scope.names).to_owned());
        self.variable(&Name, scope).filter(|_| own.is_none() || self.rng.bool()).or(own)
    }

    fn part(&mut self, part: &Part, scope: &mut Scope, depth: usize) -> String {
        match part {
            Text(text) => (*text).into(),
            Keyword => self.pick(&KEYWORDS).into(),
            Name => self.binder(scope),
            Group(parts) if let [Name, value] = &parts[..] => {
                let value = self.part(value, &mut scope.clone(), depth);
                format!("({} {value})", self.binder(scope))
            }
            Group(parts) => self.fill("", parts, scope, depth),
            Many(part) => self.many(part, scope, depth),
            Operator => self.variable(part, scope).unwrap_or_else(|| {
                let unary = self.sugars.iter().filter(|it| it.makes == Expr && matches!(&it.parts[..], [only] if *only == Expr || *only == Many(Expr.into())));
                let all = Vec::from_iter(unary.map(|it| it.name.clone()).chain(["list", "not", "or", "(lambda (x) (list x x))"].map(String::from)));
                self.pick(&all)
            }),
            _ if let Some(variable) = self.variable(part, scope).filter(|_| self.chance(depth + 1) && !self.chance(4)) => variable,
            Expr if depth == 0 || self.chance(5) => self.leaf(scope),
            Expr => self.compound(part, &mut scope.clone(), depth - 1),
            _ if depth == 0 => self.fill("define", &[Name, Expr], scope, 0),
            _ => self.compound(part, scope, depth - 1),
        }
    }

    fn compound(&mut self, makes: &Part, scope: &mut Scope, depth: usize) -> String {
        let sugars: Vec<_> = self.sugars.iter().filter(|it| it.makes == *makes).cloned().collect();
        if !sugars.is_empty() && self.chance(3) {
            let sugar = self.pick(&sugars);
            return self.fill(&sugar.name, &sugar.parts, scope, depth);
        }
        let form = self.pick(&forms(makes));
        self.fill("", &form, scope, depth)
    }

    fn leaf(&mut self, scope: &Scope) -> String {
        let any = (!scope.bound.variables.is_empty()).then(|| self.pick(&scope.bound.variables).0);
        match (self.rng.usize(..16), self.reference(scope), any) {
            (0, _, Some(any)) => format!("(quote {any})"),
            (1, Some(name), _) => format!("(quote {name})"),
            (2, Some(name), Some(any)) => format!("(quasiquote ({any} (unquote {name})))"),
            (3 | 4, Some(name), _) => format!("(begin (set! {name} (list {name})) {name})"),
            (5, ..) => "#f".into(),
            (6..13, Some(name), _) => name,
            _ => self.rng.u8(..100).to_string(),
        }
    }

    /// Some items, and maybe an ellipsis of the pattern among them.
    fn many(&mut self, part: &Part, scope: &mut Scope, depth: usize) -> String {
        let most = if scope.bound.ellipses.is_empty() { 3 } else { 1 };
        let mut items: Vec<_> =
            (0..self.rng.usize(..=most)).map(|_| self.part(part, scope, depth)).collect();
        if !scope.bound.ellipses.is_empty() {
            let (_, mut bound) = self.pick(&scope.bound.ellipses);
            let own = bound.clone();
            bound
                .variables
                .extend(scope.bound.variables.iter().filter(|_| self.rng.bool()).cloned());
            let inner = Scope { bound, names: scope.names.clone() };
            let repeated =
                (0..6).map(|_| self.part(part, &mut inner.clone(), depth)).find(|it| own.is_in(it));
            let at = self.rng.usize(..=items.len());
            items.splice(at..at, repeated.map(|it| it + " ..."));
        }
        items.join(" ")
    }
}

impl Bound {
    fn is_in(&self, text: &str) -> bool {
        let is_used = |(name, _): &(String, Part)| text.split([' ', '(', ')']).any(|it| it == name);
        self.variables.iter().any(is_used)
            || self.ellipses.iter().any(|(_, inner)| inner.is_in(text))
    }
}

fn repeats(parts: &[Part]) -> bool {
    parts
        .iter()
        .any(|part| matches!(part, Many(_)) || matches!(part, Group(parts) if repeats(parts)))
}

fn has_keyword(parts: &[Part]) -> bool {
    parts.iter().any(|part| *part == Keyword || matches!(part, Group(parts) if has_keyword(parts)))
}
