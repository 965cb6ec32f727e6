//! The sugars under test.

macro_rules! compiled_and_quoted {
    ($($rules:tt)*) => {
        resugar::sugar! { pub struct Rich; $($rules)* }
        pub const RULES: &str = stringify!($($rules)*);
    };
}

compiled_and_quoted! {
    keyword for in when then elif <-;

    // Order.
    (Flip t1 t2) => (- t2 t1);
    (Twice t) => (list t t);
    (Same t) => t;
    (Wrapped t1 t2) => (list t1 (Same t2));
    (Call t1 t2) => (t1 t2);
    (Or t1 t2) => (let (x t1) (if x x t2));
    (Nor t1 t2) => (not (Or t1 t2));
    (Unused t1 t2) => (first (list t1));
    (if t1 t2) => (if t1 t2 #f);
    Id => (λ (x) x);

    // Ellipses and recursion.
    (Sum) => 0;
    (Sum t1 t2 ...) => (+ t1 (Sum t2 ...));
    (All) => #t;
    (All t) => t;
    (All t1 t2 ...) => (if t1 (All t2 ...) #f);
    (Cond (else t)) => t;
    (Cond (t1 t2) clause ...) => (if t1 t2 (Cond clause ...));
    (If t1 then t2 else t3) => (if t1 t2 t3);
    (If t1 then t2 elif more ...) => (if t1 t2 (If more ...));
    (Rows (t ...) ...) => (list (list t ...) ...);
    (Flat (t ...) ...) => (list t ... ...);
    (Last t ... u) => (first (list u t ...));
    (Pairs t u ...) => (list (list t u) ...);
    (Table (t u ...) ...) => (list (list (list u t) ...) ...);
    (Zip (t ...) (u ...)) => (list (list t u) ...);
    (Reverse () u ...) => (list u ...);
    (Reverse (t1 t2 ...) u ...) => (Reverse (t2 ...) t1 u ...);
    (Pipe t) => t;
    (Pipe t f g ...) => (Pipe (f t) g ...);
    (Count) => 0;
    (Count t u ...) => (+ 1 (Count u ...));

    // Strict positions.
    (Pick #t t1 t2) => t1;
    (Pick #f t1 t2) => (list t2);
    (Each f (list)) => (list);
    (Each f (list v1 v2 ...)) => (cons (f v1) (Each f (list v2 ...)));
    (Spread x t (list v ...)) => (list (let (x v) t) ...);

    // Binders.
    (Const t) => (λ (x) t);
    (Where t1 x t2) => (let (y t2) (let (x y) (list y t1)));
    (Let ((x t) ...) body) => (let ((x t) ...) body);
    (Let* () body) => body;
    (Let* ((x t) more ...) body) => (let (x t) (Let* (more ...) body));
    (*Let () body) => body;
    (*Let (more ... (x t)) body) => (*Let (more ...) (let (x t) body));
    (Curry () t) => t;
    (Curry (x y ...) t) => (λ (x) (Curry (y ...) t));
    (Cases t (x u) ...) => (let (y t) (list (let (x y) u) ...));
    (Again x t1 t2) => (let (x t1) (let (x (list x)) t2));
    (Temps () u ...) => (list u ...);
    (Temps (t1 t2 ...) u ...) => (let (x t1) (Temps (t2 ...) u ... x));
    (Do t) => t;
    (Do (x <- t) more ...) => (let (x t) (Do more ...));
    (Do t more ...) => (let (x t) (Do more ...));
    (Collect t) => (list t);
    (Collect t when u more ...) => (if u (Collect t more ...) (list));
    (Collect t for x in u more ...) => (let (y u) (if (empty? y) y (let (x (first y)) (Collect t more ...))));
}
