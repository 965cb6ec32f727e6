//! A simply typed λ-calculus with pairs and lists, and sugars whose typing rules are derived.

crate::language! {
    /// The core of [`Typed`](struct@Typed): a simply typed λ-calculus with `fix`, pairs and lists.
    pub struct TypedCore;

    class T = Int | Bool | (-> T T) | (Pair T T) | (List T);
    class arithmetic = + | - | *;
    class comparison = < | =;
    class operator = arithmetic | comparison;

    #[shown] form (λ (x T) t) binds x in t;
    #[shown] form (t1 t2);
    form (let (x t1) t2) binds x in t2;
    form (if t1 t2 t3);
    form (fix t);
    alias lambda = λ;

    #[shown] form (operator t1 t2);

    #[shown] form (pair t1 t2);
    form (fst t);
    form (snd t);

    #[shown] form (nil T);
    #[shown] form (cons t1 t2);
    form (head t);
    form (tail t);
    form (nil? t);

    value n:number if n.is_integer();
    value b:bool;
    value (λ (x T) t);
    value (pair v1 v2);
    value (nil T);
    value (cons v1 v2);

    context (C t);
    context (v C);
    context (let (x C) t);
    context (if C t2 t3);
    context (fix C);
    context (operator C t);
    context (operator v C);
    context (pair C t);
    context (pair v C);
    context (fst C);
    context (snd C);
    context (cons C t);
    context (cons v C);
    context (head C);
    context (tail C);
    context (nil? C);

    reduce ((λ (x T) t) v) => t[x := v];
    reduce (let (x v) t) => t[x := v];
    reduce (if #t t1 t2) => t1;
    reduce (if #f t1 t2) => t2;
    reduce (fix (λ (x T) t)) => t[x := (fix (λ (x T) t))];

    reduce (+ m:number n:number) => { m + n };
    reduce (- m:number n:number) => { m - n };
    reduce (* m:number n:number) => { m * n };
    reduce (< m:number n:number) => { m < n };
    reduce (= m:number n:number) => { m == n };

    reduce (fst (pair v1 v2)) => v1;
    reduce (snd (pair v1 v2)) => v2;

    reduce (head (cons v1 v2)) => v1;
    reduce (tail (cons v1 v2)) => v2;
    reduce (nil? (nil T)) => #t;
    reduce (nil? (cons v1 v2)) => #f;
    reduce (head (nil T)) => stuck "an empty list has no `head`";
    reduce (tail (nil T)) => stuck "an empty list has no `tail`";

    judgment type (Γ |- t : T) gives T;

    ------------------- Int
    Γ |- n:number : Int;

    ------------------ Bool
    Γ |- b:bool : Bool;

    x : T in Γ
    -------------- Var
    Γ |- x:var : T;

    Γ, x : T1 |- t : T2
    ------------------------------ Abs
    Γ |- (λ (x T1) t) : (-> T1 T2);

    Γ |- t1 : (-> T1 T2)    Γ |- t2 : T1
    ------------------------------------ App
    Γ |- (t1 t2) : T2;

    Γ |- t1 : T1    Γ, x : T1 |- t2 : T2
    ------------------------------------ Let
    Γ |- (let (x t1) t2) : T2;

    Γ |- t1 : Bool    Γ |- t2 : T    Γ |- t3 : T
    -------------------------------------------- If
    Γ |- (if t1 t2 t3) : T;

    Γ |- t : (-> T T)
    ----------------- Fix
    Γ |- (fix t) : T;

    Γ |- t1 : Int    Γ |- t2 : Int
    ------------------------------
    Γ |- (arithmetic t1 t2) : Int;

    Γ |- t1 : Int    Γ |- t2 : Int
    ------------------------------
    Γ |- (comparison t1 t2) : Bool;

    Γ |- t1 : T1    Γ |- t2 : T2
    -------------------------------- Pair
    Γ |- (pair t1 t2) : (Pair T1 T2);

    Γ |- t : (Pair T1 T2)
    --------------------- Fst
    Γ |- (fst t) : T1;

    Γ |- t : (Pair T1 T2)
    --------------------- Snd
    Γ |- (snd t) : T2;

    ----------------------- Nil
    Γ |- (nil T) : (List T);

    Γ |- t1 : T    Γ |- t2 : (List T)
    --------------------------------- Cons
    Γ |- (cons t1 t2) : (List T);

    Γ |- t : (List T)
    ----------------- Head
    Γ |- (head t) : T;

    Γ |- t : (List T)
    ------------------------ Tail
    Γ |- (tail t) : (List T);

    Γ |- t : (List T)
    -------------------- IsNil
    Γ |- (nil? t) : Bool;
}

crate::sugar! {
    /// A typed language. Its sugars get their typing rules from [`TypedCore`](struct@TypedCore).
    ///
    /// ```
    /// use resugar::{Language, Typed};
    ///
    /// let program = Typed::parse("(For (x (cons 1 (nil Int))) (< x 2))")?;
    /// assert_eq!(program.type_of()?.to_string(), "(List Bool)");
    /// assert_eq!(program.run()?.to_string(), "(cons #t (nil Bool))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub struct Typed extends TypedCore;

    (And t1 t2) => (if t1 t2 #f);
    (Or t1 t2) => (if t1 #t t2);
    (Not t) => (if t #f #t);

    (Cond (else t)) => t;
    (Cond (t1 t2) clause ...) => (if t1 t2 (Cond clause ...));

    (Let* () t) => t;
    (Let* ((x t1) binding ...) t2) => (let (x t1) (Let* (binding ...) t2));

    (Letrec (f T t1) t2) => (let (f (fix (λ (f T) t1))) t2);

    (LetPair (x y t1) t2) => (let (p t1) (let (x (fst p)) (let (y (snd p)) t2)));

    (For (x t1) t2) => (let (items t1)
        (Letrec (loop _ (λ (xs (typeof t1))
                (if (nil? xs) (nil _) (cons (let (x (head xs)) t2) (loop (tail xs))))))
            (loop items)));
}
