"""The page of `resugar trace --format html`."""
import subprocess

from chromium import ROOT, BrowserTest


class Page(BrowserTest):
    LOGIC = "(And (Or #t #f) (And #f #t))"
    FIB = "(define (fib n)\n  (if (< n 2)\n      n\n      (+ (fib (- n 1)) (fib (- n 2)))))\n\n(- (fib 4))"
    COUNTERS = """(define (counter)
  (let ((n 0))
    (lambda () (set! n (+ n 1)) n)))
(define a (counter))
(define b (counter))
(display (list (a) (b) (a)))"""

    def show(self, program, *flags, status=0):
        path = self.folder / f"{self._testMethodName}.html"
        with path.open("w") as page:
            command = ["cargo", "run", "--quiet", "--bin", "resugar", "--", "trace", "--format", "html", *flags, "-e", program]
            done = subprocess.run(command, cwd=ROOT, stdout=page, stderr=subprocess.PIPE, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        self.browser.open(path.as_uri())
        return self.browser

    def test_buttons_and_keys_step_forward_and_back(self):
        page = self.show(self.LOGIC)
        self.expect(".current", self.LOGIC)
        page.click("#forward")
        self.expect(".current", "(And #t (And #f #t))")
        page.press("ArrowRight", "ArrowRight", "ArrowRight")
        self.expect(".current", "#f")
        self.expect("#position", "Step 3 of 3")
        page.click("#back")
        self.expect(".current", "(And #f #t)")
        page.press("ArrowLeft")
        self.expect(".current", "(And #t (And #f #t))")
        page.press("Home", "ArrowLeft")
        self.expect(".term", self.LOGIC)

    def test_the_redex_and_its_result_are_highlighted(self):
        page = self.show('(list "😀" (λ (x) x) (Or #f (- (+ 1 2))))')
        self.expect("mark.redex", "(Or #f (- (+ 1 2)))")
        page.press("ArrowRight")
        self.expect("mark.result", "(- (+ 1 2))")
        self.expect("mark.redex", "(+ 1 2)")
        self.expect("#program mark", "(+ 1 2)")

    def test_the_page_opens_on_the_program_and_the_call_that_comes_first(self):
        page = self.show(self.FIB, "--lang", "scheme")
        self.expect("h1", "A program, step by step")
        self.expect("main button")
        self.expect("mark.redex", "(fib 4)")
        self.assertFalse(page.evaluate("document.getElementById('derived').open"))
        page.press("ArrowRight")
        self.expect("#program mark", "(< n 2)")

    def test_stepping_over_gives_the_highlighted_part_its_value(self):
        page = self.show(self.FIB, "--lang", "scheme")
        page.press(*["ArrowRight"] * 4)
        self.expect("mark.redex", "(fib 3)")
        page.press("o")
        self.expect(".current", "(- (+ 2 (fib (- 4 2))))")

    def test_a_run_goes_to_each_use_of_a_name(self):
        page = self.show(self.FIB, "--lang", "scheme")
        page.click("#name")
        page.call("Input.insertText", text="fib")
        page.click("#run")
        self.expect("mark.redex", "(fib 3)")
        page.press("n")
        self.expect("mark.redex", "(fib 2)")

    def test_the_store_holds_what_the_names_lead_to(self):
        page = self.show(self.COUNTERS, "--lang", "scheme")
        page.press("End")
        self.assertEqual(dict(zip(page.texts("#store dt"), page.texts("#store dd"))), {
            "n": "2", "a": "(lambda () (set! n (+ n 1)) n)", "n_1": "1", "b": "(lambda () (set! n_1 (+ n_1 1)) n_1)"})

    def test_a_narrow_dark_window_needs_no_sideways_scrolling(self):
        self.use_window(380, 760, "dark")
        page = self.show(self.COUNTERS, "--lang", "scheme")
        page.press("End", *["ArrowLeft"] * 4)
        self.assertEqual(page.evaluate("[...document.querySelectorAll('html, main, aside')].map(e => e.scrollWidth > e.clientWidth)"), [False] * 3)

    def test_hidden_steps_unfold_and_fold(self):
        page = self.show(self.LOGIC)
        page.press("ArrowRight")
        page.click(".fold")
        self.expect(".hidden", "(And (if #t #t #f) (And #f #t))")
        self.expect("mark.was", "(if #t #t #f)")
        page.click(".fold")
        self.expect(".hidden")
        page.press("h", "End")
        self.expect("#position", "Step 6 of 6")

    def test_the_derived_rules_are_listed(self):
        page = self.show(self.LOGIC)
        page.press("ArrowRight")
        self.assertIn("(And C t2)", page.texts("#rules dd"))
        self.expect("#rules .active h3", "Or")

    def test_a_stuck_program_tells_why(self):
        page = self.show("(And 1 #t)", status=1)
        self.assertIn("(if 1 #t #f)", page.texts("#outcome.failed")[0])
        self.expect("#program mark", "(And 1 #t)")
        page.click(".fold")
        page.press("End")
        self.expect(".current", "(if 1 #t #f)")

    def test_strings_and_names_stay_text(self):
        program = '(list "</script></pre></title><img src=x onerror=alert(1)>" |<b>&amp;<!--<script>|)'
        self.show(program, "--width", "200")
        self.expect(".current", program)
        self.expect("#program", program)
        self.expect("img, b")

    def test_ten_thousand_steps_leave_the_document_small(self):
        page = self.show("(Odd 5000)")
        page.press("End", "ArrowLeft")
        self.expect("#position", "Step 10,000 of 10,001")
        self.expect(".current", "(Odd 0)")
        self.assertLess(page.evaluate("document.querySelectorAll('main *').length"), 2000)
        page.click("#slider")
        self.assertAlmostEqual(page.evaluate("document.getElementById('slider').valueAsNumber"), 5000, delta=100)

    def test_output_and_assignments_appear_with_their_step(self):
        page = self.show('(define x 1) (begin (set! x (+ x 1)) (display "<i>") (* x 10))', "--lang", "scheme")
        self.expect("#output", "")
        page.press("End")
        self.expect(".effect", "x := 2", 'prints "<i>"')
        self.expect("#output", "<i>")
