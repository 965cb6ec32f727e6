//! That a core's metafunctions can apply as they are called, and that its named contexts have a hole.

use crate::model::definitions::Condition;
use crate::model::errors::Errors;
use crate::model::language::{Action, Language, Rule};
use crate::model::tree::{Mark, Tree};

pub fn check_definitions(language: &Language, errors: &mut Errors) {
    let defined = &language.defined;
    let own = |rule: &&Rule| defined.owns(rule);
    for function in &defined.functions {
        let clauses: Vec<_> = function.clauses.iter().filter(own).collect();
        for (index, clause) in clauses.iter().enumerate() {
            let sure = clauses[..index].iter().filter(|it| it.guard.is_none());
            let patterns: Vec<_> = sure.map(|it| &it.pattern).collect();
            if let Some(last) = language.last_to_cover(&patterns, &clause.pattern) {
                let fault = "this clause can never apply: earlier clauses take all its arguments";
                let help = "clauses are tried in order; put the more specific one first";
                errors.add(clause.pattern.site(), fault, help);
                errors.note(last.site(), "this clause is tried first");
            }
        }
    }
    let clauses = defined.functions.iter().flat_map(|function| &function.clauses);
    for rule in language.all_rules().chain(clauses).filter(own) {
        let conditions = rule.guard.iter().flat_map(|guard| &guard.conditions);
        let subjects = conditions.filter_map(|condition| match condition {
            Condition::Where { subject, .. } => Some(subject),
            _ => None,
        });
        let result =
            if let Action::Reduce(template) = &rule.action { Some(template) } else { None };
        let calls = subjects.chain(result).flat_map(|template| template.tree.nodes());
        calls.for_each(|call| check_call(language, call, errors));
    }
    let mut ends: Vec<_> = defined.contexts.iter().map(|context| context.evaluates).collect();
    for index in (0..ends.len()).cycle().take(ends.len() * ends.len()) {
        ends[index] |=
            defined.contexts[index].frames.iter().any(|it| it.next.is_none_or(|next| ends[next]));
    }
    for (context, _) in defined.contexts.iter().zip(ends).filter(|(_, ends)| !ends) {
        if let Some(frame) = context.frames.first() {
            let fault = format!("the context `{}` never comes to a hole", context.name);
            errors.add(frame.guard.pattern.site(), fault, "add the alternative `C`");
        }
    }
}

fn check_call(language: &Language, call: &Tree, errors: &mut Errors) {
    let Tree::Mark(Mark::Function(index, site), arguments) = call else { return };
    let function = &language.defined.functions[*index];
    // The fewest items, and whether there may be more.
    let count = |items: &[Tree]| {
        let fixed = items.iter().filter(|item| item.repeat().is_none()).count();
        (fixed, fixed < items.len())
    };
    let (given, may_give_more) = count(arguments);
    let mut takes = function.clauses.iter().filter_map(|clause| {
        let group = clause.pattern.group()?;
        let (fixed, more) = count(&group.items[1..]);
        Some((fixed, more || group.tail.is_some()))
    });
    let fits =
        |(fixed, more)| fixed == given || more && fixed < given || may_give_more && given < fixed;
    if let Some((fixed, _)) = takes.clone().next().filter(|_| !takes.any(fits)) {
        let fault = format!("no clause of `{}` takes {given} arguments", function.name);
        errors.add(*site, fault, format!("its first clause takes {fixed}"));
    }
}
