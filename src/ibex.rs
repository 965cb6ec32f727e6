//! IBEX, a course language of integer and boolean expressions, and its sugars.

use crate::Number;

crate::language! {
    /// The kernel of [`Ibex`].
    pub struct Kernel;

    form (program (x ...) t) binds x ... in t;
    form (bind x t1 t2) binds x in t2;
    form (if t1 t2 t3);
    #[shown] form true;
    #[shown] form false;
    #[shown] form (t1 t2 ...);
    primitive + - * div mod < <= = != >= > not band bor bool=?;

    value n:number if n.is_exact() && n.is_integer();
    value true;
    value false;
    value (program (x ...) t);

    context (bind x C t);
    context (if C t2 t3);
    context (v ... C t ...);

    reduce (bind x v t) => t[x := v];
    reduce (if true t1 t2) => t1;
    reduce (if false t1 t2) => t2;
    reduce (if v t1 t2) => stuck "`if` expects true or false, but was given {v}";

    #[name = "program"]
    reduce ((program (x:var ...) t) v ...) if x.len() == v.len() => t[x := v ...];
    reduce ((program (x:var ...) t) v ...) => stuck "the program takes ({x}), but was given ({v})";

    reduce (+ a:number b:number) => { a + b };
    reduce (- a:number b:number) => { a - b };
    reduce (* a:number b:number) => { a * b };
    reduce (div a:number b:number) => { a.quotient(&b).ok_or("`div`: division by zero") };
    reduce (mod a:number b:number) => { a.remainder(&b).ok_or("`mod`: division by zero") };

    reduce (p:primitive a:number b:number) if compare(p, &a, &b) == Some(true) => true;
    reduce (p:primitive a:number b:number) if compare(p, &a, &b) == Some(false) => false;

    reduce (not true) => false;
    reduce (not false) => true;
    reduce (band true v) if is_boolean(v) => v;
    reduce (band false v) if is_boolean(v) => false;
    reduce (bor true v) if is_boolean(v) => true;
    reduce (bor false v) if is_boolean(v) => v;
    reduce (bool=? true v) if is_boolean(v) => v;
    reduce (bool=? false true) => false;
    reduce (bool=? false false) => true;

    reduce (p:primitive v ...) => stuck "`{p}` cannot be applied to ({v})";
}

crate::sugar! {
    /// Integer and boolean expressions with `bind`, short-circuit connectives, `cond` and `choose`.
    ///
    /// ```
    /// use resugar::{Ibex, Language};
    ///
    /// let program = Ibex::parse("((program (x) (choose (- x 10) (* x x) 0 x)) 15)")?;
    /// assert_eq!(program.run()?.as_int(), Some(225));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub struct Ibex extends Kernel;

    (scand t1 t2) => (if t1 t2 false);
    (scor t1 t2) => (if t1 true t2);

    (bindseq2 ((x1 t1) (x2 t2)) body) => (bind x1 t1 (bind x2 t2 body));
    (bindseq () body) => body;
    (bindseq ((x1 t1) (x2 t2) ...) body) => (bind x1 t1 (bindseq ((x2 t2) ...) body));

    (cond (else t)) => t;
    (cond (test t) clause1 clause2 ...) => (if test t (cond clause1 clause2 ...));

    (choose t positive zero negative)
        => (bind x t (if (> x 0) positive (if (= x 0) zero negative)));
}

/// The answer of a comparison, or `None` for any other primitive.
fn compare(primitive: &crate::Term, a: &Number, b: &Number) -> Option<bool> {
    Some(match primitive.as_symbol()? {
        "<" => a < b,
        "<=" => a <= b,
        "=" => a == b,
        "!=" => a != b,
        ">=" => a >= b,
        ">" => a > b,
        _ => return None,
    })
}

fn is_boolean(value: &crate::Term) -> bool {
    matches!(value.as_symbol(), Some("true" | "false"))
}
