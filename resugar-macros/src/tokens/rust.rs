//! Rust code inside a rule, and the names that it uses.

use proc_macro2::{TokenStream, TokenTree};
use resugar_analysis::model::sorted::SortedSet;
use resugar_analysis::s1_syntax::Rust;
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::visit::Visit;
use syn::{Block, Expr, Stmt};

pub fn parse(tokens: &TokenStream) -> syn::Result<Rust> {
    let statements = Block::parse_within.parse2(tokens.clone())?;
    let has_effects = matches!(statements[..], [Stmt::Expr(Expr::Closure(_), None)]);
    let mut names = Names::default();
    statements.iter().for_each(|statement| names.visit_stmt(statement));
    let text = tokens.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    names.used.retain(|name| !names.bound.contains(name));
    let mut rust = Rust { text, free: names.used, has_effects, ..Rust::default() };
    mentions(tokens.clone(), &mut rust.mentions);
    Ok(rust)
}

#[derive(Default)]
struct Names {
    used: SortedSet<String>,
    bound: SortedSet<String>,
}

impl Visit<'_> for Names {
    fn visit_expr_path(&mut self, path: &syn::ExprPath) {
        self.used.extend(path.path.get_ident().map(|name| name.unraw().to_string()));
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.bound.insert(pattern.ident.unraw().to_string());
        syn::visit::visit_pat_ident(self, pattern);
    }
}

/// Looks at tokens rather than syntax, to see into macro calls and their format strings.
fn mentions(tokens: TokenStream, found: &mut SortedSet<String>) {
    let mut dots = 0;
    for token in tokens {
        match &token {
            TokenTree::Ident(name) if dots != 1 => _ = found.insert(name.unraw().to_string()),
            TokenTree::Group(group) => mentions(group.stream(), found),
            TokenTree::Literal(literal) => {
                let is_part = |c: char| c.is_alphanumeric() || c == '_';
                for field in literal.to_string().split('{').skip(1) {
                    found.insert(field.chars().take_while(|c| is_part(*c)).collect());
                }
            }
            _ => {}
        }
        let is_dot = matches!(&token, TokenTree::Punct(punct) if punct.as_char() == '.');
        dots = if is_dot { dots + 1 } else { 0 };
    }
}
