//! Puts a program together when it is read: `load`, `require` and `provide`, and the checks that run last.

mod names;

use super::dialects::TEACHING;
use crate::Term;
use names::definitions;
use rustc_hash::FxHashSet;
use std::path::{Component, Path, PathBuf};

type Load<'a> = &'a mut dyn FnMut(&Path) -> Result<Vec<Term>, String>;
/// The form at fault, and why.
type Error = (Term, String);

/// The checks of the teaching languages.
const CHECKS: [&str; 7] = [
    "check-expect",
    "check-within",
    "check-error",
    "check-member-of",
    "check-range",
    "check-satisfied",
    "check-random",
];

/// The structs of the teachpack `htdp/dir`, whose names are too common to be always there.
const DIRECTORIES: [&str; 2] =
    ["(define-struct dir (name dirs files))", "(define-struct file (name size content))"];

/// How deep files may load each other, and `require` specifications nest.
const DEEPEST: usize = 64;

pub(super) fn arrange(
    forms: Vec<Term>,
    dialect: Option<&str>,
    load: Load<'_>,
) -> Result<Vec<Term>, Error> {
    let mut linker = Linker { load, open: Vec::new(), units: Vec::new() };
    linker.unit(forms, Path::new(""))?;
    let mut required = match &linker.units[..] {
        [only] if only.imports.is_empty() => vec![only.forms.clone()],
        all => names::link(all),
    };
    let mut forms = required.pop().unwrap_or_default();
    if dialect.is_some_and(|it| TEACHING.contains(&it)) {
        forms.splice(..0, teachpack(&forms, &required));
    }
    // Without a header, a check may also come before the definitions that it is about.
    let is_last = |form: &Term| dialect.is_none_or(|it| TEACHING.contains(&it)) && is_check(form);
    let is_defined_later = |at: usize| {
        dialect.is_some() || forms[at..].iter().any(|it| head(it).starts_with("define"))
    };
    let defers = forms.iter().position(is_last).is_some_and(is_defined_later)
        && !forms.iter().flat_map(definitions).any(|name| CHECKS.contains(&&*name));
    let (checks, others): (Vec<_>, Vec<_>) =
        forms.into_iter().partition(|form| defers && is_last(form));
    Ok([required.concat(), others, checks].concat())
}

/// DrRacket names a teachpack in its hidden header, so a struct of `htdp/dir` is there if only its constructor is missing.
fn teachpack(forms: &[Term], required: &[Vec<Term>]) -> Vec<Term> {
    let mut missing = names::mentions(forms);
    for name in forms.iter().chain(required.iter().flatten()).flat_map(definitions) {
        missing.remove(&name);
    }
    let structs = DIRECTORIES.iter().filter_map(|it| it.parse().ok());
    structs
        .filter(|it| definitions(it).first().is_some_and(|maker| missing.contains(maker)))
        .collect()
}

struct Linker<'a> {
    load: Load<'a>,
    /// The files that are being read.
    open: Vec<PathBuf>,
    /// The files that have been required, each after those that it requires, and then the program's own.
    units: Vec<Unit>,
}

/// A definition: its unit, or none for one of Scheme's own, and its name there.
#[derive(Clone, PartialEq, Eq)]
struct Meaning {
    unit: Option<usize>,
    name: String,
}

type Names = Vec<(String, Meaning)>;

/// The forms of a file and of those that it loads.
#[derive(Default)]
struct Unit {
    path: PathBuf,
    forms: Vec<Term>,
    submodules: Vec<Term>,
    defined: FxHashSet<String>,
    provides: Vec<Term>,
    imports: Names,
}

impl Linker<'_> {
    /// Adds a unit. Only the program's own keeps its checks and its submodules, as in Racket.
    fn unit(&mut self, forms: Vec<Term>, path: &Path) -> Result<usize, Error> {
        let mut unit = Unit { path: path.to_owned(), ..Unit::default() };
        self.add(&mut unit, forms, path.parent().unwrap_or(path))?;
        if self.open.is_empty() {
            unit.forms.append(&mut unit.submodules);
        } else {
            unit.forms.retain(|form| !is_check(form));
        }
        unit.defined = unit.forms.iter().flat_map(definitions).collect();
        self.units.push(unit);
        Ok(self.units.len() - 1)
    }

    fn add(&mut self, unit: &mut Unit, forms: Vec<Term>, folder: &Path) -> Result<(), Error> {
        let own: FxHashSet<String> = forms.iter().flat_map(definitions).collect();
        for form in forms {
            let (mut parts, fail) = (form.items().skip(1), |message| (form.clone(), message));
            match head(&form) {
                name if own.contains(name) => unit.forms.push(form),
                "load" | "load-relative" | "include"
                    if let Some(name) = form.at(&[1]).and_then(Term::as_str) =>
                {
                    let path = resolve(folder, name);
                    self.inside(&form, &path, |linker, forms, folder| {
                        linker.add(unit, forms, folder)
                    })?;
                }
                "require" | "#%require" => {
                    for specification in parts {
                        if specification.as_symbol() == Some("htdp/dir") {
                            unit.forms.extend(DIRECTORIES.iter().filter_map(|it| it.parse().ok()));
                        }
                        unit.imports.extend(self.import(&form, specification, folder, 0)?);
                    }
                }
                "provide" | "#%provide" => unit.provides.extend(parts.cloned()),
                // The standard libraries are always there.
                "import" | "use-modules" => {
                    let is_standard =
                        |it: &&Term| ["scheme", "srfi", "rnrs", "ice-9"].contains(&head(it));
                    if let Some(other) = parts.find(|it| !is_standard(it)) {
                        return Err(fail(format!(
                            "{} is not supported: only a whole standard library can be imported",
                            other.brief()
                        )));
                    }
                }
                "module+" => {
                    let mut inner = Unit::default();
                    self.add(&mut inner, parts.skip(1).cloned().collect(), folder)?;
                    unit.imports.extend(inner.imports);
                    unit.submodules.extend(inner.forms);
                }
                _ => unit.forms.push(form),
            }
        }
        Ok(())
    }

    /// Reads a file, and hands its forms and its folder to `work`.
    fn inside<T>(
        &mut self,
        form: &Term,
        path: &Path,
        work: impl FnOnce(&mut Self, Vec<Term>, &Path) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.open.iter().any(|open| open == path) || self.open.len() > DEEPEST {
            return Err((form.clone(), format!("{} loads itself", path.display())));
        }
        let forms = (self.load)(path).map_err(|message| (form.clone(), message))?;
        self.open.push(path.to_owned());
        let result = work(self, forms, path.parent().unwrap_or(Path::new("")));
        self.open.pop();
        result
    }

    /// The names that one specification of a `require` brings. Those of Racket's own libraries are always there.
    fn import(
        &mut self,
        form: &Term,
        specification: &Term,
        folder: &Path,
        depth: usize,
    ) -> Result<Names, Error> {
        let file = if head(specification) == "file" {
            specification.at(&[1])
        } else {
            Some(specification)
        };
        if let Some(name) = file.and_then(Term::as_str) {
            return self.module(form, &resolve(folder, name));
        }
        let parts: Vec<&Term> = specification.items().skip(1).collect();
        let name = |term: &Term| term.as_symbol().unwrap_or_default().to_owned();
        let (kind, inner, others) = match (head(specification), &parts[..]) {
            ("" | "lib" | "planet" | "only" | "for-syntax", _) => return Ok(Vec::new()),
            (kind @ ("only-in" | "except-in" | "rename-in"), [inner, others @ ..])
                if depth < DEEPEST =>
            {
                (kind, inner, others)
            }
            ("prefix-in", [prefix, inner]) if depth < DEEPEST && inner.as_symbol().is_none() => {
                let all = self.import(form, inner, folder, depth + 1)?;
                return Ok(all
                    .into_iter()
                    .map(|(outer, variable)| (name(prefix) + &outer, variable))
                    .collect());
            }
            _ => {
                return Err((
                    form.clone(),
                    format!("{} is not supported in a `require`", specification.brief()),
                ));
            }
        };
        let all = self.import(form, inner, folder, depth + 1)?;
        let old_and_new =
            |it: &&Term| (name(it.at(&[0]).unwrap_or(it)), name(it.at(&[1]).unwrap_or(it)));
        let named: Vec<(String, String)> = others.iter().map(old_and_new).collect();
        let variable = |old: &String| {
            let found = all.iter().find(|it| it.0 == *old).map(|it| it.1.clone());
            found.unwrap_or_else(|| Meaning { unit: None, name: old.clone() })
        };
        let chosen = named
            .iter()
            .filter(|_| kind != "except-in")
            .map(|(old, new)| (new.clone(), variable(old)));
        let unnamed =
            all.iter().filter(|it| kind != "only-in" && named.iter().all(|(old, _)| *old != it.0));
        Ok(unnamed.cloned().chain(chosen).collect())
    }

    /// What a file provides. It runs once, however often it is required.
    fn module(&mut self, form: &Term, path: &Path) -> Result<Names, Error> {
        let index = match self.units.iter().position(|unit| unit.path == path) {
            Some(known) => known,
            None => self.inside(form, path, |linker, forms, _| linker.unit(forms, path))?,
        };
        let (unit, mut all) = (&self.units[index], Vec::new());
        for specification in &unit.provides {
            let names =
                unit.provided(specification).map_err(|message| (specification.clone(), message))?;
            all.extend(
                names.into_iter().map(|(outer, inner)| (outer, unit.meaning(index, &inner))),
            );
        }
        Ok(all)
    }
}

impl Unit {
    /// A definition of its own hides an import, and a later import an earlier one.
    fn meaning(&self, index: usize, name: &str) -> Meaning {
        let unit = self.defined.contains(name).then_some(index);
        let imported = self.imports.iter().rfind(|it| unit.is_none() && it.0 == name);
        imported.map_or(Meaning { unit, name: name.to_owned() }, |it| it.1.clone())
    }

    /// The outer and the inner name of all that one specification of a `provide` stands for.
    fn provided(&self, specification: &Term) -> Result<Vec<(String, String)>, String> {
        let same = |name: String| (name.clone(), name);
        let name = |term: &Term, index| {
            term.at(&[index]).and_then(Term::as_symbol).unwrap_or_default().to_owned()
        };
        let parts = specification.items().skip(1);
        let is_struct = |form: &&Term| {
            head(form).ends_with("struct")
                && definitions(form).contains(&(name(specification, 1) + "?"))
        };
        Ok(match head(specification) {
            _ if let Some(name) = specification.as_symbol() => vec![same(name.to_owned())],
            "all-defined-out" | "all-defined" => {
                self.forms.iter().flat_map(definitions).map(same).collect()
            }
            "all-from-out" => self.imports.iter().map(|(name, _)| same(name.clone())).collect(),
            "struct-out" => {
                self.forms.iter().filter(is_struct).flat_map(definitions).map(same).collect()
            }
            "rename-out" => parts.map(|it| (name(it, 1), name(it, 0))).collect(),
            "contract-out" => {
                return Err("`contract-out` is not supported: this Scheme has no contracts".into());
            }
            _ => return Err(format!("{} is not supported in a `provide`", specification.brief())),
        })
    }
}

fn head(form: &Term) -> &str {
    form.items().next().and_then(Term::as_symbol).unwrap_or_default()
}

fn is_check(form: &Term) -> bool {
    CHECKS.contains(&head(form))
}

/// The path without `.`, and without a `..` that follows a folder, so that a file has one name.
fn resolve(folder: &Path, name: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for component in folder.join(name).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => drop(path.pop()),
            _ => path.push(component),
        }
    }
    if path.as_os_str().is_empty() { ".".into() } else { path }
}
