//! `pub struct Name extends PATH;`, the optional first line of an invocation.

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream, discouraged::Speculative};
use syn::{Attribute, Ident, Path, Token, Visibility};

syn::custom_keyword!(extends);

pub struct Header {
    /// The path of the `resugar` crate, whatever the user calls it.
    pub krate: TokenTree,
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    /// `None` if the header was left out.
    pub name: Option<Ident>,
    pub parent: Option<Path>,
    /// What is wrong after the name. The type is defined all the same.
    pub fault: Option<syn::Error>,
    /// All that follows.
    pub rules: TokenStream,
}

impl Parse for Header {
    fn parse(input: ParseStream) -> syn::Result<Header> {
        let mut header = Header {
            krate: input.parse()?,
            attributes: Vec::new(),
            visibility: Visibility::Public(Token![pub](Span::call_site())),
            name: None,
            parent: None,
            fault: None,
            rules: TokenStream::new(),
        };
        let ahead = input.fork();
        if let Ok(attributes) = ahead.call(Attribute::parse_outer)
            && let Ok(visibility) = ahead.parse()
            && ahead.parse::<Token![struct]>().is_ok()
        {
            input.advance_to(&ahead);
            (header.attributes, header.visibility) = (attributes, visibility);
            header.name = Some(input.parse()?);
            header.fault = header.parse_parent(input).err();
        }
        header.rules = input.parse()?;
        Ok(header)
    }
}

impl Header {
    /// The `#[cfg(…)]` attributes, which every item of the invocation needs.
    pub fn conditions(&self) -> TokenStream {
        let conditions = self.attributes.iter().filter(|it| it.path().is_ident("cfg"));
        quote::quote!(#(#conditions)*)
    }

    fn parse_parent(&mut self, input: ParseStream) -> syn::Result<()> {
        if input.parse::<Option<extends>>()?.is_some() {
            self.parent = Some(input.call(Path::parse_mod_style)?);
        }
        if !input.is_empty() && input.parse::<Token![;]>().is_err() {
            return Err(input.error("expected `;` or `extends PATH;` after the type's name"));
        }
        Ok(())
    }
}
