//! The papers' core language.

use crate::{Effects, Fault, Number, Term};

crate::language! {
    /// The papers' core: a λ-calculus with `if`, `let`, lists and arithmetic.
    /// A `sugar!` extends it unless it says otherwise.
    pub struct Lambda;

    form (if t1 t2 t3);
    form (let (x t1) t2) binds x in t2;
    form (let ((x t1) ...) t2) binds x ... in t2;
    #[shown] form (λ (x ...) t) binds x ... in t;
    form (λN (x ...) t) binds x ... in t;
    #[shown] form (t1 t2 ...);
    alias lambda = λ;
    alias lambdaN = λN;

    #[shown] form (list t ...);
    #[shown] form (cons t1 t2);
    form (first t);
    form (rest t);
    form (empty? t);

    class total = + | *;
    class order = < | > | = | <= | >=;
    class partial = - | / | order;
    class op = total | partial;
    #[shown] form (total t ...);
    #[shown] form (partial t1 t2 ...);
    #[shown] form (equal? t1 t2);
    #[shown] form (not t);

    value b:bool;
    value n:number;
    value s:string;
    value x:var;
    value (λ (x ...) t);
    value (λN (x ...) t);
    value (list v ...);

    context (if C t2 t3);
    reduce (if #t t1 t2) => t1;
    reduce (if #f t1 t2) => t2;
    reduce (if v t1 t2) => stuck "the condition of `if` must be #t or #f, not {v}";

    context (let (x:var C) t);
    context (let ((x1 v) ... (x C) (x2 t2) ...) t);
    reduce (let (x:var v) t) => t[x := v];
    reduce (let ((x v) ...) t) => t[x := v ...];

    // A step passes one argument. Too few leave a function, and extra ones go to the result.
    context (C t ...);
    reduce ((λ (x) t) v) => t[x := v];
    reduce ((λN () t)) => t;
    reduce ((λN () t) t1 ...) => (t t1 ...);
    reduce ((λN (x) t) t1) => t[x := t1];
    reduce ((λN (x) t) t1 t2 ...) => (t[x := t1] t2 ...);
    reduce ((λN (x1 x2 ...) t) t1) => (λN (x2 ...) t)[x1 := t1];
    reduce ((λN (x1 x2 ...) t) t1 t2 ...) => ((λN (x2 ...) t)[x1 := t1] t2 ...);
    context (v1 v ... C t ...);
    reduce ((λ () t)) => t;
    reduce ((λ () t) v ...) => (t v ...);
    reduce ((λ (x) t) v1 v2 ...) => (t[x := v1] v2 ...);
    reduce ((λ (x1 x2 ...) t) v) => (λ (x2 ...) t)[x1 := v];
    reduce ((λ (x1 x2 ...) t) v1 v2 ...) => ((λ (x2 ...) t)[x1 := v1] v2 ...);
    reduce (v_f) if is_function(v_f) => stuck "{v_f} is given no argument";
    // Without a rule, a free variable at the head is reported as unbound.
    reduce (v_f v ...) if v_f.as_symbol().is_none() => stuck "{v_f} is not a function";

    context (list v ... C t ...);
    context (cons C t);
    context (cons v C);
    context (first C);
    context (rest C);
    context (empty? C);
    reduce (cons v1 (list v2 ...)) => (list v1 v2 ...);
    reduce (first (list v1 v2 ...)) => v1;
    reduce (rest (list v1 v2 ...)) => (list v2 ...);
    reduce (empty? (list)) => #t;
    reduce (empty? (list v ...)) => #f;
    reduce (cons v1 v2) => stuck "`cons` expects a list, not {v2}";
    reduce (first v) => stuck "`first` expects a list with an item, not {v}";
    reduce (rest v) => stuck "`rest` expects a list with an item, not {v}";
    reduce (empty? v) => stuck "`empty?` expects a list, not {v}";

    // These only save time.
    reduce (+ a:int b:int) if a.checked_add(b).is_some() => { a + b };
    reduce (- a:int b:int) if a.checked_sub(b).is_some() => { a - b };
    reduce (* a:int b:int) if a.checked_mul(b).is_some() => { a * b };
    reduce (< a:int b:int) => { a < b };
    reduce (> a:int b:int) => { a > b };
    reduce (= a:int b:int) => { a == b };

    context (op v ... C t ...);
    reduce (+ n:number ...) => { |effects| fold(effects, 0.into(), n, |a, b| Some(a + b)) };
    reduce (* n:number ...) => { |effects| fold(effects, 1.into(), n, |a, b| Some(a * b)) };
    reduce (- n:number) => { -n };
    reduce (- m:number n:number ...) => { |effects| fold(effects, m, n, |a, b| Some(a - b)) };
    reduce (/ n:number) => { |effects| fold(effects, 1.into(), vec![n], Number::checked_div) };
    reduce (/ m:number n:number ...) => { |effects| fold(effects, m, n, Number::checked_div) };
    reduce (order n:number ...) => { n.is_sorted_by(|a, b| is_in_order(order, a, b)) };
    reduce (op v ...) => { not_numbers(op, &v) };

    context (equal? C t);
    context (equal? v C);
    context (not C);
    reduce (equal? v1 v2) => { equal(v1, v2) };
    reduce (not b:bool) => { !b };
    reduce (not v) => stuck "`not` expects #t or #f, not {v}";
}

fn fold(
    effects: &Effects,
    first: Number,
    others: Vec<Number>,
    operation: fn(&Number, &Number) -> Option<Number>,
) -> Result<Number, Fault> {
    others.into_iter().try_fold(first, |left, right| {
        let result = operation(&left, &right).ok_or("division by zero")?;
        effects.reserve_bits(result.bits())?;
        Ok(result)
    })
}

fn is_in_order(order: &str, a: &Number, b: &Number) -> bool {
    match order {
        "<" => a < b,
        ">" => a > b,
        "<=" => a <= b,
        ">=" => a >= b,
        _ => a == b,
    }
}

fn not_numbers(operator: &str, operands: &[&Term]) -> Fault {
    let culprit = operands.iter().find(|operand| operand.as_number().is_none());
    if let Some(name) = culprit.and_then(|culprit| culprit.as_symbol()) {
        return Fault::unbound(name);
    }
    let culprit = culprit.map(|culprit| culprit.brief()).unwrap_or_default();
    Fault::new(format_args!("`{operator}` expects numbers, not {culprit}"))
}

fn is_function(value: &Term) -> bool {
    value.items().next().is_some_and(|head| head.as_symbol() != Some("list"))
}

/// Functions have no equality, or a sugar in one could be told from its expansion.
fn equal(left: &Term, right: &Term) -> Result<bool, Fault> {
    let (mut waiting, mut seen) = (vec![left, right], std::collections::HashSet::new());
    while let Some(value) = waiting.pop() {
        if is_function(value) {
            return Err(Fault::new(format_args!(
                "`equal?` cannot compare the function {}",
                value.brief()
            )));
        }
        // A list may hold one sublist any number of times.
        if value.items().next().is_some_and(|head| seen.insert(std::ptr::from_ref(head))) {
            waiting.extend(value.items());
        }
    }
    Ok(left == right)
}
