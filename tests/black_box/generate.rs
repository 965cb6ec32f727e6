//! Seeded programs that mostly run to a value, and whose names collide with the templates'.

/// In a production, `$n` is a number, `$b` a boolean, `$l` a list, `$f` a function on numbers,
/// `$a` anything, and `$x` a variable for a number. The first list holds those that end a program.
fn productions(sort: char) -> [&'static [&'static str]; 2] {
    match sort {
        'n' => [
            &["0", "1", "2", "$x", "$x"],
            &[
                "(+ $n $n)",
                "(if $b $n $n)",
                "(let ($x $n) $n)",
                "(let ((x $n) (y $n)) $n)",
                "(let (f $f) $n)",
                "($f $n)",
                "((λ (x y) $n) $n $n)",
                "((λN (y x) $n) $n $n)",
                "(first (cons $n $l))",
                "(HygienicAdd $n $n)",
                "(Subst $n $x $n)",
                "(Let $x $n $n)",
                "(Flip $n $n)",
                "(Twice $n)",
                "(Either $b $n)",
                "(Late $n)",
                "(Call $f $n)",
                "(Same $n)",
                "(Sum $n $n $n)",
                "(Cond ($b $n) ($b $n) (else $n))",
                "(Let* (($x $n) ($x $n)) $n)",
                "(K $n $a)",
                "(Same $a)",
            ],
        ],
        'b' => [
            &["#t", "#f"],
            &[
                "(< $n $n)",
                "(if $b $b $b)",
                "(empty? $l)",
                "(And $b $b)",
                "(Or $b $b)",
                "(Or1 $b $b)",
                "(Nor $b $b)",
                "(Sg $b $b $b)",
                "(ForceAnd $b $b)",
                "(Between $n $n $n)",
                "(Odd $n)",
            ],
        ],
        'l' => [
            &["(list)", "(list 1 $x)"],
            &[
                "(list $n $n)",
                "(cons $n $l)",
                "(Map $f $l)",
                "(Filter (λ ($x) $b) $l)",
                "(Doubles $n $n)",
                "(AddAll $n $n $n)",
                "(Each $n where $x in $l)",
            ],
        ],
        'f' => [
            &["f", "I", "(lambda (x) x)"],
            &[
                "(λ ($x) $n)",
                "(λN ($x) $n)",
                "(Lazy $x $n)",
                "(Const $n)",
                "(if $b $f $f)",
                "((λ (y x) $n) $n)",
                "(first (list $f $f))",
                "(S K $f)",
                "(Rec f $x $n)",
            ],
        ],
        'x' => [&["x", "y"]; 2],
        _ => [&["$n", "$b", "$l", "$f", "z"]; 2],
    }
}

pub fn program(seed: u64) -> String {
    let whole = "(let ((x 1) (y 2) (f (λ (x) (Twice x)))) (list $n $b $f))";
    fill(whole, 4, &mut fastrand::Rng::with_seed(seed))
}

fn fill(production: &str, depth: u32, random: &mut fastrand::Rng) -> String {
    let mut pieces = production.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (sort, rest) = piece.split_at(1);
        let goes_on = random.u32(0..=depth) > 0;
        let choices = productions(sort.chars().next().unwrap())[usize::from(goes_on)];
        text += &fill(random.choice(choices).unwrap(), depth.saturating_sub(1), random);
        text += rest;
    }
    text
}
