//! Puts the stepper's message about a stuck term into surface terms.

use super::question::Outline;
use super::{Function, Probes};
use crate::rules::Stepper;
use crate::{Fault, Term, scope};

/// A message may quote probes, in any notation or cut short. A name comes through that whole, so
/// the stepper is asked again with names in their places, if its terms have names.
pub(super) fn reword(
    fault: Fault,
    form: &Term,
    stepper: &mut Stepper,
    probes: &Probes,
    function: Function<'_>,
) -> Fault {
    if form.word().is_none() && form.name().is_some() {
        return Fault::no_rule(form);
    }
    let name = |number, _: &[Term]| Term::symbol(&format!("probe_{number}_"));
    let probe = |number, _: &[Term]| probes.probe(number, &[]);
    let has_names = function(&probes.probe(0, &[name(0, &[])])).is_ok();
    let stand_in: &dyn Fn(usize, &[Term]) -> Term = if has_names { &name } else { &probe };
    let Ok((term, outline)) = Outline::of(form, &probes.core, &mut stepper.effects, stand_in)
    else {
        return fault;
    };
    let Some(mut message) = function(&term).err().and_then(|e| Some(e.message()?.to_owned()))
    else {
        return fault;
    };
    for (number, hole) in outline.holes.iter().enumerate() {
        let quoted = stand_in(number, &[]).to_string();
        if message.contains(&quoted) {
            let shown =
                scope::present(&hole.term, &stepper.layer, false, stepper.effects.limits.size);
            message = message.replace(&quoted, &shown.as_ref().unwrap_or(&hole.term).brief());
        }
    }
    Fault::new(message)
}
