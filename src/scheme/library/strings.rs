//! Characters, strings and symbols.

use super::arguments::*;
use crate::scheme::value::{self, STRING, call, primitive, string, symbol};
use crate::{Effects, Term};
use std::cmp::Ordering;
use std::sync::atomic::{self, AtomicUsize};

super::procedures! { |effects, name|
    "char?" (a: Term) => a.as_char().is_some();
    "char->integer" (c: char) => c as usize;
    "integer->char" (n: usize) => character(n)?;
    "char=? char<? char>? char<=? char>=? char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?"
        (first: char, more: Vec<char>) => compare(name, [first].iter().chain(&more).map(char::to_string));
    "char-upcase" (c: char) => single(c.to_uppercase()).unwrap_or(c);
    "char-downcase char-foldcase" (c: char) => single(c.to_lowercase()).unwrap_or(c);
    "char-alphabetic? char-numeric? char-whitespace? char-upper-case? char-lower-case? char-punctuation?"
        (c: char) => is_of_class(name, c);
    "digit-value" (c: char) => digit(c);
    "char->digit" (c: char, radix: usize) => c.to_digit(36).map(|it| it as usize).filter(|it| *it < radix);
    "digit->char" (n: usize, radix: Option<usize>) => char::from_digit(n.min(36) as u32, radix.unwrap_or(10).clamp(2, 36) as u32);

    "symbol?" (a: Term) => value::symbol_name(&a).is_some();
    "symbol=?" (a: Symbol, b: Symbol, more: Vec<Symbol>) => *a == *b && more.iter().all(|c| **c == *a);
    "symbol<?" (a: Symbol, b: Symbol) => *a < *b;
    "symbol->string" (a: Symbol) => Term::from(&*a);
    "string->symbol" (text: Text) => symbol(&text);
    "symbol-append" (all: Vec<Symbol>) => symbol(&concatenate(effects, all.iter().map(|it| &**it))?);
    "gensym generate-uninterned-symbol" (ignored: Option<Term>) => {
        static LAST: AtomicUsize = AtomicUsize::new(0);
        symbol(&format!("#%g{}", LAST.fetch_add(1, atomic::Ordering::Relaxed)))
    };
    "boolean->string" (a: bool) => if a { "#true" } else { "#false" }.to_owned();

    "string?" (a: Term) => value::text(&a).is_some();
    "string" (all: Vec<char>) => String::from_iter(all);
    "make-string" (count: usize, c: Option<char>) => repeat(effects, &c.unwrap_or(' ').to_string(), count)?;
    "replicate" (count: usize, text: Text) => repeat(effects, &text, count)?;
    "string-length" (text: Text) => text.chars().count();
    "string-null?" (text: Text) => text.is_empty();
    "non-empty-string?" (a: Term) => cast::<Text>(&a).is_ok_and(|text| !text.is_empty());
    "string-ref" (text: Text, k: usize) => nth(name, &text, k)?;
    "string-ith" (text: Text, k: usize) => nth(name, &text, k)?.to_string();
    "substring string-tail" (text: Text, start: usize, end: Option<usize>) => part(name, &text, Some(start), end)?.to_owned();
    "string-head" (text: Text, end: usize) => part(name, &text, None, Some(end))?.to_owned();
    "string-copy" (text: Text, start: Option<usize>, end: Option<usize>) => part(name, &text, start, end)?.to_owned();
    "string-append" (all: Vec<Text>) => concatenate(effects, all.iter().map(|it| &**it))?;
    "string-append* implode" (all: List) => concatenate(effects, all.of::<Text>(name)?.iter().map(|it| &**it))?;
    "string-join" (all: List, between: Option<Text>) => {
        let (all, between) = (all.of::<Text>(name)?, between.as_deref().unwrap_or(" "));
        concatenate(effects, all.iter().flat_map(|it| [between, it]).skip(1))?
    };
    "string-split" (text: Text, between: Option<Text>) => match between.as_deref() {
        None => strings(text.split_whitespace()),
        Some(between) => {
            let text = text.strip_prefix(between).unwrap_or(&text);
            let text = text.strip_suffix(between).unwrap_or(text);
            strings(text.split(between).filter(|_| !text.is_empty()))
        }
    };
    "string-trim" (text: Text) => text.trim().to_owned();
    "string-reverse" (text: Text) => text.chars().rev().collect::<String>();
    "string-replace" (text: Text, old: Text, new: Text) => {
        effects.reserve(text.matches(&*old).count().saturating_mul(new.len()))?;
        text.replace(&*old, &new)
    };
    "string-upcase" (text: Text) => text.to_uppercase();
    "string-downcase" (text: Text) => text.to_lowercase();
    "string-foldcase" (text: Text) => folded(&text);
    "string=? string<? string>? string<=? string>=? string-ci=? string-ci<? string-ci>? string-ci<=? string-ci>=?"
        (first: Text, more: Vec<Text>) => compare(name, [first].iter().chain(&more).map(|it| it.to_string()));
    "string-prefix?" (text: Text, start: Text) => text.starts_with(&*start);
    "string-suffix?" (text: Text, end: Text) => text.ends_with(&*end);
    // The teaching languages take the two in the other order.
    "string-contains?" (a: Text, b: Text) => if crate::scheme::dialects::is_teaching(effects) { b.contains(&*a) } else { a.contains(&*b) };
    "string-contains-ci?" (wanted: Text, text: Text) => folded(&text).contains(&folded(&wanted));
    "string-alphabetic? string-numeric? string-whitespace? string-upper-case? string-lower-case?"
        (text: Text) => text.chars().all(|c| is_of_class(name, c));

    "string->list" (text: Text, start: Option<usize>, end: Option<usize>) => characters(effects, part(name, &text, start, end)?)?;
    "string->vector" (text: Text, start: Option<usize>, end: Option<usize>) => {
        Term::object(&value::VECTOR, characters(effects, part(name, &text, start, end)?)?)
    };
    "list->string" (all: List) => String::from_iter(all.of::<char>(name)?);
    "explode" (text: Text) => {
        effects.reserve(text.len().saturating_mul(320))?;
        text.chars().map(|c| string(c.to_string())).collect::<Vec<_>>()
    };
    "string->int" (text: Text) => single(text.chars()).ok_or("`string->int` expects a string of one character")? as usize;
    "int->string" (n: usize) => character(n)?.to_string();
    "string-map" (f: Procedure, text: Text) => {
        call(&primitive("string"), characters(effects, &text)?.into_iter().map(|c| f.call([c])))
    };
    "string-map" (f: Procedure, text: Text, more: Vec<Text>) => Code("(lambda (f . all)
        (list->string (apply map f (map string->list all))))");
    "string-for-each" (f: Procedure, text: Text, more: Vec<Text>) => Code("(lambda (f . all)
        (apply for-each f (map string->list all)))");

    "string-set!" (text: Changing, k: usize, c: char) => {
        nth(name, &text.1, k)?;
        overwrite(effects, name, &text, k, &c.to_string())?
    };
    "string-fill!" (text: Changing, c: char, start: Option<usize>, end: Option<usize>) => {
        let range = span(name, start, end, text.1.chars().count())?;
        overwrite(effects, name, &text, range.start, &c.to_string().repeat(range.len()))?
    };
    "string-copy!" (to: Changing, at: usize, from: Text, start: Option<usize>, end: Option<usize>) => {
        overwrite(effects, name, &to, at, part(name, &from, start, end)?)?
    };
}

/// A string that may be changed, and its text.
struct Changing(Term, Text);

types! {
    Changing, "a string that is no literal", "", |it| it.fields(&STRING).and(cast(it).ok()).map(|text| Changing(it.clone(), text));
}

fn character(code: usize) -> Result<char, Refusal> {
    let c = code.try_into().ok().and_then(char::from_u32);
    Ok(c.ok_or_else(|| format!("no character has the code {code}"))?)
}

fn single(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}

/// The test that a name such as `char-numeric?` or `string-numeric?` asks for.
fn is_of_class(name: &str, c: char) -> bool {
    match name.split_once('-').unwrap_or_default().1 {
        "alphabetic?" => c.is_alphabetic(),
        "numeric?" => c.is_numeric(),
        "whitespace?" => c.is_whitespace(),
        "upper-case?" => c.is_uppercase(),
        "lower-case?" => c.is_lowercase(),
        _ => c.is_ascii_punctuation() && !"$+<=>^`|~".contains(c),
    }
}

/// Unicode keeps the ten digits of each script in a row of their own, so the zero is where the row starts.
fn digit(c: char) -> Option<usize> {
    let is_numeric = |code: &u32| char::from_u32(*code).is_some_and(char::is_numeric);
    let before = (0..=c as u32).rev().take_while(is_numeric).count().checked_sub(1)?;
    let row = (c as u32 - before as u32..).take_while(is_numeric).count();
    (before < 10 && row >= 10).then_some(before)
}

fn folded(text: &str) -> String {
    text.to_uppercase().chars().flat_map(char::to_lowercase).collect()
}

/// The comparison that a name such as `string-ci<=?` asks for.
fn compare(name: &str, texts: impl Iterator<Item = String>) -> bool {
    let texts: Vec<String> =
        texts.map(|text| if name.contains("-ci") { folded(&text) } else { text }).collect();
    texts.is_sorted_by(|a, b| match a.cmp(b) {
        Ordering::Less => name.contains('<'),
        Ordering::Equal => name.contains('='),
        Ordering::Greater => name.contains('>'),
    })
}

fn concatenate<'a>(
    effects: &mut Effects,
    parts: impl Iterator<Item = &'a str> + Clone,
) -> Result<String, Refusal> {
    effects.reserve(parts.clone().map(str::len).sum())?;
    Ok(parts.collect())
}

fn repeat(effects: &mut Effects, text: &str, count: usize) -> Result<String, Refusal> {
    effects.reserve(text.len().saturating_mul(count))?;
    Ok(text.repeat(count))
}

fn strings<'a>(parts: impl Iterator<Item = &'a str>) -> Vec<Term> {
    parts.map(|part| string(part.to_owned())).collect()
}

pub(super) fn characters(effects: &mut Effects, text: &str) -> Result<Vec<Term>, Refusal> {
    effects.reserve(text.len().saturating_mul(256))?;
    Ok(text.chars().map(Term::from).collect())
}

fn nth(name: &str, text: &str, index: usize) -> Result<char, Refusal> {
    text.chars().nth(index).ok_or_else(|| no_element(name, index, &text.into()))
}

fn part<'a>(
    name: &str,
    text: &'a str,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<&'a str, Refusal> {
    let range = span(name, start, end, text.chars().count())?;
    let offset = |index| text.char_indices().nth(index).map_or(text.len(), |(offset, _)| offset);
    Ok(&text[offset(range.start)..offset(range.end)])
}

fn overwrite(
    effects: &mut Effects,
    name: &str,
    text: &Changing,
    at: usize,
    new: &str,
) -> Result<(), Refusal> {
    let before = part(name, &text.1, None, Some(at))?;
    let after = part(name, &text.1, Some(at + new.chars().count()), None)?;
    Ok(effects.assign(&text.0, 0, [before, new, after].concat().into())?)
}
