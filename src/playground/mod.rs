//! A web page on which visitors write sugars and programs, and step through their traces.
//!
//! One `main` is both halves of it. Run by `cargo run -- FOLDER`, it compiles itself to WebAssembly and
//! writes the page into the folder. Run by that page, it evaluates what the visitor has typed.
//!
//! ```no_run
//! use resugar::playground::{Example, Playground};
//!
//! resugar::sugar! { (And t1 t2) => (if t1 t2 #f) }
//!
//! fn main() -> std::process::ExitCode {
//!     let examples = [Example::new("Both", "(And #t (And #t #f))")];
//!     Playground::new("Logic").language::<Sugars>("logic", examples).main()
//! }
//! ```

// Each half is dead code in the other's build, where it is still checked.
#[cfg_attr(not(target_family = "wasm"), allow(dead_code))]
mod answer;
#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod site;

use crate::{Language, Limits, RuleSet};
use serde_core::{Serialize, Serializer};
use serde_json::json;
use std::process::ExitCode;
use std::time::Duration;

/// The languages, examples and limits of a page. The [module](self) has an example.
#[derive(Clone, Debug)]
#[must_use]
pub struct Playground {
    #[cfg_attr(target_family = "wasm", allow(dead_code))]
    title: String,
    languages: Vec<Offered>,
    limits: Limits,
}

#[derive(Clone, Debug)]
struct Offered {
    name: String,
    examples: Vec<Example>,
    rules: fn() -> RuleSet,
}

/// A program that visitors can pick from a menu.
#[derive(Clone, Debug)]
#[must_use]
pub struct Example {
    name: String,
    sugars: String,
    program: String,
}

impl Serialize for Offered {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json!({"name": self.name, "examples": self.examples}).serialize(serializer)
    }
}

impl Serialize for Example {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Example { name, sugars, program } = self;
        json!({"name": name, "sugars": sugars, "program": program}).serialize(serializer)
    }
}

impl Example {
    /// The `program`, which the menu calls `name`.
    pub fn new(name: impl Into<String>, program: impl Into<String>) -> Example {
        Example { name: name.into(), sugars: String::new(), program: program.into() }
    }

    /// Fills the editor of sugars too, with a text for [`RuleSet::load`].
    pub fn sugars(self, text: impl Into<String>) -> Example {
        Example { sugars: text.into(), ..self }
    }
}

impl Playground {
    /// A page with this heading, and no language yet.
    pub fn new(title: impl Into<String>) -> Playground {
        let mut limits = Limits::default();
        limits.time = Some(Duration::from_secs(15));
        (limits.memory, limits.size, limits.depth) = (256 << 20, 100_000, 1000);
        Playground { title: title.into(), languages: Vec::new(), limits }
    }

    /// Offers the language `L` under `name`. The page opens on the first example of the first language.
    pub fn language<L: Language>(
        self,
        name: impl Into<String>,
        examples: impl IntoIterator<Item = Example>,
    ) -> Playground {
        self.language_with(name, RuleSet::of::<L>, examples)
    }

    /// The same for rules that have [state](RuleSet::with_state) or loaded sugars. Each run calls `rules` anew.
    pub fn language_with(
        mut self,
        name: impl Into<String>,
        rules: fn() -> RuleSet,
        examples: impl IntoIterator<Item = Example>,
    ) -> Playground {
        let examples = examples.into_iter().collect();
        self.languages.push(Offered { name: name.into(), examples, rules });
        self
    }

    /// Changes the limits of a run. They start as the default ones, but for 15 seconds, 256 MiB,
    /// a size of 100,000 and a depth of 1,000.
    pub fn limits(mut self, change: impl FnOnce(&mut Limits)) -> Playground {
        change(&mut self.limits);
        self
    }

    /// Writes the page into the folder that the first argument names. Further arguments go to Cargo.
    /// The environment variable `PLAYGROUND_CARGO` names another Cargo for that build.
    #[must_use]
    pub fn main(self) -> ExitCode {
        #[cfg(target_family = "wasm")]
        return browser::serve(&self);
        #[cfg(not(target_family = "wasm"))]
        site::main(&self)
    }
}
