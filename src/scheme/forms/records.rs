//! The definitions of records, structs and multiple values.

use crate::Term;

crate::sugar! {
    /// Scheme with its records.
    pub struct Records extends super::control::Control;
    library;

    // An eager sugar hides only its helpers from a trace, so it calls the library through one.
    #[hidden] (%run name:symbol t ...) => (%call name t ...);

    // The last form keeps what is left of the definitions out of sight.
    #[eager] (define-record-type name:symbol (maker:symbol given ...) test:symbol (field more ...) ...)
        => (begin (define name (%run record-type (quote name) (quote maker) (quote (field ...))))
                  (define maker (%run constructor name (quote maker) (quote (given ...))))
                  (define test (%run predicate name (quote test)))
                  (%define-field name field more ...) ...
                  (%run void));
    (define-record-type name:symbol maker:symbol test (field more ...) ...)
        => (define-record-type name (maker field ...) test (field more ...) ...);
    #[hidden] #[eager] (%define-field name field) => (begin);
    (%define-field name field get) => (define get (%run accessor name (quote field) (quote get)));
    (%define-field name field get put)
        => (begin (%define-field name field get) (define put (%run mutator name (quote field) (quote put))));

    #[eager] (struct name:symbol (field ...) option ...) => (%struct name name #f #f (field ...) (option ...));
    (struct name:symbol parent:symbol (field ...) option ...) => (%struct name name parent #f (field ...) (option ...));
    #[eager] (define-struct name:symbol (field ...) option ...) => (%struct name { maker(name) } #f #t (field ...) (option ...));
    (define-struct (name:symbol parent:symbol) (field ...) option ...)
        => (%struct name { maker(name) } { maker(parent) } #t (field ...) (option ...));

    #[hidden] #[eager] (%struct name:symbol make parent old:atom (field:data ...) options:data)
        => (begin (define make (%run struct-type (quote name) (quote make) parent old (quote (field ...)) (quote options)))
                  (define { predicate(name) } (%run predicate make))
                  (%struct-field name make old field options) ...
                  (%run void));
    #[hidden] #[eager] (%struct-field name:symbol make old:atom field:data options:data) if is_mutable(old.as_bool() == Some(true), field, options)
        => (begin (%struct-field name make #f { field_name(field) } ())
                  (define { mutator(name, field) } (%run mutator make (quote field))));
    (%struct-field name:symbol make old:atom field:data options:data)
        => (define { accessor(name, field) } (%run accessor make (quote field)));

    #[eager] (define-values () t) => (%run receive t (lambda () (void)));
    (define-values all:var t) => (define all (%run receive t list));
    (define-values (x y ...) t) => (%define-values (x y ...) (%run receive t (lambda (x y ...) (list #f x y ...))));
    (define-values (x y ... . z) t) => (%define-values (x y ... z) (%run receive t (lambda (x y ... . z) (list #f x y ... z))));
    #[hidden] #[eager] (%define-values (x ...) t) => (begin (define all t) (define x (%run next-value all)) ... (%run void));
}

fn maker(name: &str) -> Term {
    Term::symbol(&format!("make-{name}"))
}

fn predicate(name: &str) -> Term {
    Term::symbol(&format!("{name}?"))
}

/// A field is a name, or a group of a name and options.
fn field_name(field: &Term) -> &Term {
    field.at(&[0]).unwrap_or(field)
}

fn accessor(name: &str, field: &Term) -> Term {
    Term::symbol(&format!("{name}-{}", field_name(field).as_symbol().unwrap_or_default()))
}

fn mutator(name: &str, field: &Term) -> Term {
    Term::symbol(&format!("set-{}!", accessor(name, field).as_symbol().unwrap_or_default()))
}

/// `define-struct` always makes mutators, as it does in Advanced Student.
fn is_mutable(is_define_struct: bool, field: &Term, options: &Term) -> bool {
    let keyword = |option: &Term| option.at(&[1]).and_then(Term::as_symbol) == Some("#:mutable");
    is_define_struct || field.items().chain(options.items()).any(keyword)
}

/// The names that a form defines, if it is the definition of a record or a struct.
pub(in crate::scheme) fn record_names(form: &Term) -> Vec<Term> {
    let parts: Vec<&Term> = form.items().collect();
    let (is_old, name, rest) = match (parts.first().and_then(|head| head.as_symbol()), &parts[..]) {
        (Some("define-record-type"), [_, name, maker, test, fields @ ..]) => {
            let procedures = fields.iter().flat_map(|field| field.items().skip(1));
            return [*name, field_name(maker), *test]
                .into_iter()
                .chain(procedures)
                .cloned()
                .collect();
        }
        (Some(head @ ("struct" | "define-struct")), [_, name, rest @ ..]) => {
            (head != "struct", field_name(name), rest)
        }
        _ => return Vec::new(),
    };
    let (text, options) =
        (name.as_symbol().unwrap_or_default(), Term::group(rest.iter().copied().cloned()));
    let mut names = vec![if is_old { maker(text) } else { name.clone() }, predicate(text)];
    for field in rest.iter().find(|it| it.is_group()).into_iter().flat_map(|it| it.items()) {
        names.push(accessor(text, field));
        names.extend(is_mutable(is_old, field, &options).then(|| mutator(text, field)));
    }
    names
}
