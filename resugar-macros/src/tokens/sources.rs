//! The tokens behind each site, so that the analysis can pass plain data.

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote_spanned;
use resugar_analysis::model::errors::{Diagnostic, Errors, Site};
use resugar_analysis::model::sorted::SortedMap;

#[derive(Default)]
pub struct Sources {
    pub errors: Errors,
    /// The first and last token of each site. Stable Rust cannot join spans.
    spans: SortedMap<Site, (Span, Span)>,
    pub(super) code: SortedMap<Site, TokenStream>,
}

impl Sources {
    pub fn site(&mut self, first: Span, last: Span) -> Site {
        let site = self.errors.site();
        self.spans.insert(site, (first, last));
        site
    }

    pub fn span(&self, site: Site) -> Span {
        self.ends(site).0
    }

    /// The Rust code at a site. An extended language has none.
    pub fn code(&self, site: Site) -> TokenStream {
        self.code.get(&site).cloned().unwrap_or_default()
    }

    fn ends(&self, site: Site) -> (Span, Span) {
        self.spans.get(&site).copied().unwrap_or((Span::call_site(), Span::call_site()))
    }

    /// The items that make the compiler report the errors, or else the warnings.
    pub fn report(&self) -> TokenStream {
        // An editor that gives no positions may have had names split wrongly.
        let has_place = |it: &&Diagnostic| self.span(it.site).start() != self.span(it.site).end();
        let error = |error: &Diagnostic| {
            let ((first, last), mut message) =
                (self.ends(error.site), Literal::string(&error.to_string()));
            message.set_span(last);
            [quote_spanned!(first=> ::core::compile_error!), quote_spanned!(last=> { #message })]
        };
        // Stable Rust lets a macro warn only through the use of something deprecated.
        let warning = |warning: &Diagnostic| {
            let (note, span) = (warning.to_string(), self.span(warning.site));
            quote_spanned!(span=> const _: () = { #[deprecated(note = #note)] const RULE: () = (); RULE };)
        };
        match &self.errors.errors[..] {
            [] => self.errors.warnings.iter().filter(has_place).map(warning).collect(),
            errors => errors.iter().filter(has_place).flat_map(error).collect(),
        }
    }
}
