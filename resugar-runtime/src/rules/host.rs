//! The state and the functions that an application gives to its runs.

use super::Effects;
use crate::{Fault, Term};
use resugar_analysis::model::sorted::SortedMap;
use resugar_analysis::model::spelling::nearest;
use std::any::{Any, type_name};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

/// At most one value of each type. Runs, and the branches of a run, share a value until one of them changes it.
#[derive(Clone, Default)]
pub(crate) struct Host {
    values: Vec<Rc<dyn Any>>,
    /// New with each change. Values cannot be compared, so this tells the states of a search apart.
    pub(crate) version: u64,
}

type Function = Rc<dyn Fn(&[Term]) -> Result<Term, Fault>>;

#[derive(Clone, Default)]
struct Functions(SortedMap<String, Function>);

impl Host {
    pub(crate) fn insert<T: Any>(&mut self, value: T) {
        self.values.retain(|old| !old.is::<T>());
        self.values.push(Rc::new(value));
    }

    pub(crate) fn insert_function(&mut self, name: &str, function: Function) {
        let mut functions = self.get::<Functions>().cloned().unwrap_or_default();
        functions.0.insert(name.to_owned(), function);
        self.insert(functions);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    fn get<T: Any>(&self) -> Option<&T> {
        self.values.iter().find_map(|value| value.downcast_ref())
    }

    pub(crate) fn shared<T: Any>(&self) -> Option<Rc<T>> {
        self.values.iter().find_map(|value| value.clone().downcast().ok())
    }

    fn get_mut<T: Any + Clone>(&mut self) -> Option<&mut T> {
        static CHANGES: AtomicU64 = AtomicU64::new(1);
        let value = self.values.iter_mut().find(|value| value.is::<T>())?;
        if Rc::get_mut(value).is_none() {
            *value = Rc::new(value.downcast_ref::<T>()?.clone());
        }
        self.version = CHANGES.fetch_add(1, Ordering::Relaxed);
        Rc::get_mut(value)?.downcast_mut()
    }
}

#[cold]
fn missing<T>() -> Fault {
    Fault::new(format_args!(
        "this run has no state `{}`; `with_state` gives it one",
        type_name::<T>()
    ))
}

impl Effects {
    /// The value of this type that [`Program::with_state`](crate::Program::with_state) gave the run.
    ///
    /// # Errors
    /// If there is none.
    pub fn state<T: Any>(&self) -> Result<&T, Fault> {
        self.world.host.get().ok_or_else(missing::<T>)
    }

    /// The same, to change. The first change makes the run its own copy, which
    /// [`Trace::state`](crate::Trace::state) hands back.
    ///
    /// # Errors
    /// If there is none.
    pub fn state_mut<T: Any + Clone>(&mut self) -> Result<&mut T, Fault> {
        self.world.host.get_mut().ok_or_else(missing::<T>)
    }

    /// Calls the function that [`Program::with_function`](crate::Program::with_function) gave the run under this name.
    ///
    /// # Errors
    /// If there is none, or it fails.
    pub fn call(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item: Into<Term>>,
    ) -> Result<Term, Fault> {
        let all = self.world.host.get::<Functions>().map(|it| &it.0);
        let Some(function) = all.and_then(|all| all.get(name)) else {
            let near = all.and_then(|all| nearest(name, all.keys().map(String::as_str)));
            let guess = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            return Err(Fault::new(format_args!("this run has no function `{name}`{guess}")));
        };
        self.slow = true;
        function(&Vec::from_iter(arguments.into_iter().map(Into::into)))
    }
}
