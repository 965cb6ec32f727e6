//! Collects compile errors. It holds the spans, so that the other stages can pass plain data.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use std::cmp::Reverse;

/// The tokens that something was written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site(usize);

impl Site {
    pub fn index(self) -> usize {
        self.0
    }
}

pub struct Errors {
    /// The first and last token of each site. Stable Rust cannot join spans.
    spans: Vec<(Span, Span)>,
    messages: Vec<(Site, String)>,
}

impl Default for Errors {
    fn default() -> Errors {
        Errors { spans: vec![(Span::call_site(), Span::call_site())], messages: Vec::new() }
    }
}

impl Errors {
    pub fn site(&mut self, first: Span, last: Span) -> Site {
        self.spans.push((first, last));
        Site(self.spans.len() - 1)
    }

    pub fn span(&self, site: Site) -> Span {
        self.spans[site.0].0
    }

    /// Reports what is wrong and how to mend it.
    pub fn add(&mut self, site: Site, fault: impl AsRef<str>, help: impl AsRef<str>) {
        self.note(site, format!("{}\nhelp: {}", fault.as_ref(), help.as_ref()));
    }

    /// Points at the other party to a conflict.
    pub fn note(&mut self, site: Site, message: impl Into<String>) {
        let message = (site, message.into());
        if !self.messages.contains(&message) {
            self.messages.push(message);
        }
    }

    pub fn count(&self) -> usize {
        self.messages.len()
    }

    #[cfg(test)]
    pub fn messages(&self) -> Vec<&str> {
        self.messages.iter().map(|(_, message)| message.as_str()).collect()
    }

    pub fn to_tokens(&self) -> TokenStream {
        let mut tokens = TokenStream::new();
        for (site, message) in &self.messages {
            let (first, last) = self.spans[site.0];
            // An editor that gives no positions may have had names split wrongly.
            if first.start() != first.end() {
                let mut message = proc_macro2::Literal::string(message);
                message.set_span(last);
                tokens.extend(quote_spanned!(first=> ::core::compile_error!));
                tokens.extend(quote_spanned!(last=> { #message }));
            }
        }
        tokens
    }
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let length = name.chars().count();
    let scored = candidates.into_iter().map(|candidate| {
        let other = candidate.to_lowercase();
        let distance = strsim::damerau_levenshtein(&name, &other);
        let shared = name.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
        let is_cut_short = shared >= 3 && shared == length.min(other.chars().count());
        (if is_cut_short { distance.min(1) } else { distance }, Reverse(shared), candidate)
    });
    let close = scored.filter(|(distance, ..)| *distance <= (length + 1) / 3);
    close.min_by_key(|(distance, shared, _)| (*distance, *shared)).map(|(.., candidate)| candidate)
}
