//! Puts a program together when it is read: `load`, `require` and `provide`, and the checks that run last.

use super::dialects::TEACHING;
use crate::Term;
use rustc_hash::{FxHashMap, FxHashSet};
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

/// How deep files may load each other, and `require` specifications nest.
const DEEPEST: usize = 64;

pub(super) fn arrange(
    forms: Vec<Term>,
    dialect: Option<&str>,
    load: Load<'_>,
) -> Result<Vec<Term>, Error> {
    let mut linker =
        Linker { load, open: Vec::new(), modules: FxHashMap::default(), required: Vec::new() };
    let Unit { forms, submodules, .. } = linker.unit(forms, Path::new(""))?;
    // Without a header, a check may also come before the definitions that it is about.
    let is_last = |form: &Term| dialect.is_none_or(|it| it == TEACHING) && is_check(form);
    let is_defined_later = |at: usize| {
        dialect.is_some() || forms[at..].iter().any(|it| head(it).starts_with("define"))
    };
    let defers = forms.iter().position(is_last).is_some_and(is_defined_later)
        && !forms.iter().flat_map(definitions).any(|name| CHECKS.contains(&&*name));
    let (checks, others): (Vec<_>, Vec<_>) =
        forms.into_iter().partition(|form| defers && is_last(form));
    Ok([linker.required, others, checks, submodules].concat())
}

struct Linker<'a> {
    load: Load<'a>,
    /// The files that are being read.
    open: Vec<PathBuf>,
    /// What each file that has been required provides.
    modules: FxHashMap<PathBuf, Exports>,
    /// The forms of those files, which run first.
    required: Vec<Term>,
}

/// Each name that a module provides, and the variable that holds its value.
type Exports = Vec<(String, String)>;

/// The forms of a file and of those that it loads.
#[derive(Default)]
struct Unit {
    forms: Vec<Term>,
    submodules: Vec<Term>,
    provides: Vec<Term>,
    imports: Exports,
}

impl Linker<'_> {
    fn unit(&mut self, forms: Vec<Term>, folder: &Path) -> Result<Unit, Error> {
        let mut unit = Unit::default();
        self.add(&mut unit, forms, folder)?;
        // A definition of its own hides an import, and a later import an earlier one.
        let mut taken: FxHashSet<String> = unit.forms.iter().flat_map(definitions).collect();
        let mut imports: Vec<_> = unit
            .imports
            .iter()
            .rev()
            .filter(|it| it.0 != it.1 && taken.insert(it.0.clone()))
            .collect();
        imports.reverse();
        let define = |(name, variable): &(String, String)| {
            Term::group(["define", name, variable].map(Term::symbol))
        };
        unit.forms.splice(..0, imports.into_iter().map(define));
        Ok(unit)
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
    ) -> Result<Exports, Error> {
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
        let variable =
            |old: &String| all.iter().find(|it| it.0 == *old).map_or(old, |it| &it.1).clone();
        let chosen = named
            .iter()
            .filter(|_| kind != "except-in")
            .map(|(old, new)| (new.clone(), variable(old)));
        let unnamed =
            all.iter().filter(|it| kind != "only-in" && named.iter().all(|(old, _)| *old != it.0));
        Ok(unnamed.cloned().chain(chosen).collect())
    }

    /// A file that is required runs once, as a body of its own, and leaves what it provides in variables named after it.
    fn module(&mut self, form: &Term, path: &Path) -> Result<Exports, Error> {
        if let Some(exports) = self.modules.get(path) {
            return Ok(exports.clone());
        }
        let mut unit =
            self.inside(form, path, |linker, forms, folder| linker.unit(forms, folder))?;
        unit.forms.retain(|form| !is_check(form));
        let mut provided: Exports = Vec::new();
        for specification in &unit.provides {
            provided.extend(
                unit.provided(specification).map_err(|message| (specification.clone(), message))?,
            );
        }
        let mut seen = FxHashSet::default();
        provided.retain(|(outer, _)| seen.insert(outer.clone()));
        let is_macro = |form: &&Term| head(form).starts_with("define-syntax");
        if unit
            .forms
            .iter()
            .filter(is_macro)
            .flat_map(definitions)
            .any(|name| provided.iter().any(|it| it.1 == name))
        {
            // A macro cannot leave a body, so this module's definitions join the program's.
            self.required.append(&mut unit.forms);
        } else {
            let inner = provided.iter().map(|(_, inner)| Term::symbol(inner));
            let values = Term::group(
                [Term::symbol("%call"), Term::symbol("values")].into_iter().chain(inner),
            );
            let body = [Term::symbol("let"), Term::default()]
                .into_iter()
                .chain(unit.forms)
                .chain([values]);
            provided
                .iter_mut()
                .for_each(|(outer, variable)| *variable = format!("{}:{outer}", path.display()));
            let variables =
                Term::group(provided.iter().map(|(_, variable)| Term::symbol(variable)));
            self.required.push(Term::group([
                Term::symbol("define-values"),
                variables,
                Term::group(body),
            ]));
        }
        self.modules.insert(path.to_owned(), provided.clone());
        Ok(provided)
    }
}

impl Unit {
    /// The outer and the inner name of all that one specification of a `provide` stands for.
    fn provided(&self, specification: &Term) -> Result<Exports, String> {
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

/// The names that a top-level form defines, as far as its text tells.
fn definitions(form: &Term) -> Vec<String> {
    let names = |terms: &mut dyn Iterator<Item = &Term>| {
        terms.filter_map(Term::as_symbol).map(str::to_owned).collect()
    };
    let Some(first) = form.at(&[1]) else { return Vec::new() };
    match head(form) {
        "define" | "define-syntax" | "define-syntax-rule" => {
            names(&mut std::iter::successors(Some(first), |it| it.at(&[0])))
        }
        "define-values" => names(&mut first.items().chain(first.tail()).chain([first])),
        "begin" => super::value::deep(|| form.items().flat_map(definitions).collect()),
        _ => super::forms::record_names(form),
    }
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
    path
}
