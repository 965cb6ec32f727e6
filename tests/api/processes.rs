//! What a long-lived or threaded host can rely on.

use crate::languages::{logic, loops};
use crate::with_steps;
use resugar::{Limit, ReadError, Show};
use std::thread;

#[test]
fn languages_run_on_several_threads_at_once() {
    let run = |n: i64| {
        let odd = logic(&format!("(Let name{n} {n} (Odd name{n}))")).run().unwrap();
        let count = loops(&format!("(define i 0) (While (< i {n}) (Inc i)) i")).run().unwrap();
        (odd.as_bool(), count.as_int())
    };
    let threads: Vec<_> = (500..508).map(|n| (n, thread::spawn(move || run(n)))).collect();
    for (n, thread) in threads {
        assert_eq!(thread.join().unwrap(), (Some(n % 2 == 1), Some(n)));
    }
}

#[test]
fn errors_that_hold_no_term_cross_threads() {
    let errors = || (Limit::Steps(1), "(".parse::<resugar::Term>().unwrap_err());
    let (_, error): (Limit, ReadError) = thread::spawn(errors).join().unwrap();
    assert_eq!(error.line_column(), Some((1, 1)));
}

#[test]
fn finished_and_abandoned_runs_leave_nothing_behind() {
    let runs = || {
        // The loop's function and its cell refer to each other, and the other cell holds its own context.
        let cyclic = loops("(define k 0) (Escape c (set! k c)) (Let i 0 (While (< i 3) (Inc i)))");
        cyclic.run().unwrap();
        let kept: Vec<_> = cyclic.trace().show(Show::Mixed).take(20).collect();
        assert_eq!(kept.len(), 20);
        with_steps(loops("(While #t 1)"), 50).run().unwrap_err();
        logic("(Either (/ 100000000000000000000 3) x)").desugar().unwrap().run().unwrap_err();
    };
    // Names are kept for good, so the first round may add some.
    runs();
    let growth = allocation_counter::measure(|| (0..20).for_each(|_| runs()));
    assert!(growth.count_total > 0);
    assert_eq!(growth.bytes_current, 0);
}
