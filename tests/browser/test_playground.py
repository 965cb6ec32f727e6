"""The playground of the bundled languages, and that of an author's own."""
import functools
import http.server
import os
import subprocess
import threading
import urllib.parse

from chromium import ROOT, BrowserTest

# Quicker to compile than a release.
QUICK = {"CARGO_PROFILE_RELEASE_LTO": "off", "CARGO_PROFILE_RELEASE_CODEGEN_UNITS": "16", "CARGO_PROFILE_RELEASE_OPT_LEVEL": "2"}
OMEGA = "((λ (x) (x x)) (λ (x) (x x)))"
IS_DONE = "document.getElementById('result').ariaBusy === 'false'"


class PlaygroundTest(BrowserTest):
    def visit(self, wait=True, **state):
        self.browser.open(f"{self.url}#{urllib.parse.urlencode(state)}")
        if wait:
            self.browser.wait(IS_DONE)
        return self.browser

    def type(self, editor, text):
        self.browser.evaluate(f"document.getElementById('{editor}').focus(), document.getElementById('{editor}').select()")
        self.browser.call("Input.insertText", text=text)
        self.browser.wait(IS_DONE)

    def choose(self, menu, index):
        self.browser.evaluate(f"Object.assign(document.getElementById('{menu}'), {{ selectedIndex: {index} }}).dispatchEvent(new Event('change'))")
        self.browser.wait(IS_DONE)

    def value(self, field):
        return self.browser.evaluate(f"document.getElementById('{field}').value")

    def expect_within(self, selector, text):
        self.assertIn(text, "".join(self.browser.texts(selector)))


class Files(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Bundled(PlaygroundTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        subprocess.run([ROOT / "playground/build", cls.folder / "site"], env=QUICK | os.environ, check=True)
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Files, directory=cls.folder))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cls.addClassCleanup(server.server_close)
        cls.addClassCleanup(server.shutdown)
        cls.url = f"http://127.0.0.1:{server.server_port}/site/"

    def test_it_opens_on_an_example_with_its_rules_and_its_trace(self):
        self.use_window(1100, 500, "light")
        page = self.visit()
        self.expect(".term", "(And (Or #t #f) (And #f #t))", "(And #t (And #f #t))", "(And #f #t)", "#f")
        self.assertIn("(And C t2)", page.texts("#rules dd"))
        page.click("#back")
        page.press("ArrowLeft")
        self.expect("mark.redex", "(And #t (And #f #t))")
        page.press("Home")
        self.expect(".editor mark.place", "(Or #t #f)")
        page.click("#forward")  # SCREENSHOTS then gives docs/playground.png

    def test_every_example_runs_to_its_end(self):
        page, faulty = self.visit(), []
        for language in range(len(page.texts("#language option"))):
            self.choose("language", language)
            for index, name in list(enumerate(page.texts("#example option")))[1:]:
                self.choose("example", index)
                if page.texts(".diagnostics li") or page.texts("#outcome") != ["The program has finished."]:
                    faulty.append(name)
        self.assertEqual(faulty, ["A type error"])
        self.expect(".editor mark.error", "y")

    def test_an_edit_changes_the_rules_and_the_trace_and_keys_stay_in_the_editor(self):
        page = self.visit(language="typed", program="(Swap (+ 1 1) (+ 2 2))")
        self.type("sugars", "(Swap a b) => (- b a);")
        self.assertIn("(Swap a C)", page.texts("#rules dd"))
        self.expect(".term", "(Swap (+ 1 1) (+ 2 2))", "(Swap (+ 1 1) 4)", "(Swap 2 4)", "(- 4 2)", "2")
        self.expect("#type", "has the type Int")
        page.press("Home")
        self.expect(".current", "2")

    def test_diagnostics_are_at_their_place(self):
        page = self.visit(sugars="// λ😀\n(Head t) => (frist t);", program="(Head 1)")
        self.expect(".editor mark.error", "frist")
        self.expect_within(".diagnostics", "2:14 error: `frist` is not bound")
        page.click(".diagnostics button")
        self.assertEqual(page.evaluate("getSelection().toString()"), "frist")
        self.type("sugars", "(Inc x t) => (let (x (+ x 1)) t);")
        self.expect_within(".diagnostics .warning", "`Inc` is eager")
        self.type("program", '(list "😀" (Inc 1))')
        self.expect(".editor mark.error", "(Inc 1)")
        self.type("program", '(list "😀" (+ 1 #t))')
        self.expect(".editor mark.error", "(+ 1 #t)")
        self.expect_within("#outcome", "Stuck")

    def test_a_link_holds_the_whole_state(self):
        page = self.visit(language="paper")
        self.type("sugars", "(Twice t) => (let (x t) (+ x x)); // 100% & #λ+")
        self.type("program", "(Twice\n  (Sum 1 2))")
        page.click("#first")
        page.press("h", "ArrowRight", "ArrowRight")
        state = lambda: [self.value(field) for field in ("language", "sugars", "program", "position")] + page.texts(".term")
        before = state()
        page.wait("location.hash.includes('step=2')")
        page.open(page.evaluate("location.href"))
        page.wait(IS_DONE)
        self.assertEqual(state(), before)

    def test_going_back_brings_back_what_an_example_replaced(self):
        page = self.visit()
        self.type("program", "(Or #f 7)")
        self.choose("example", 2)
        page.evaluate("history.back()")
        page.wait("document.querySelector('.current').textContent === '7'")
        self.assertEqual(self.value("program"), "(Or #f 7)")

    def test_a_broken_link_gives_a_page_that_works(self):
        self.browser.open(f"{self.url}#language=<i>none&program=%ff(%2B+1+2&step=-x&toggled=99999999999999999999")
        self.browser.wait(IS_DONE)
        self.expect_within("#unknown", "<i>none")
        self.type("program", "(+ 1 2)")
        self.expect(".current", "3")

    def test_an_endless_program_shows_its_steps_and_can_be_stopped(self):
        page = self.visit(wait=False, program=OMEGA)
        page.wait("!document.getElementById('running').hidden && document.querySelector('.term')")
        page.click("#stop")
        self.expect_within("#outcome", "Stopped: you ended the run")
        page.press("Home")
        self.expect(".term", OMEGA)
        self.type("program", "(+ 1 2)")
        self.expect(".current", "3")

    def test_a_run_that_is_too_long_to_trace_still_gives_its_value(self):
        self.visit(language="scheme", program="(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1))))) (display 'hi) (sum 50000)")
        self.expect_within("#outcome", "with the value 1250025000")
        self.expect("#output", "hi")
        self.type("program", "(length (iota 200000))")
        self.expect_within("#outcome", "with the value 200000")

    def test_a_deep_program_ends_at_a_limit(self):
        self.visit(program="(not " * 100_000 + "#t" + ")" * 100_000)
        self.expect_within(".diagnostics", "limit")
        # Within the limit on brackets, but too deep for the browser's stack.
        self.type("program", "(let (x 1) " * 990 + "x" + ")" * 990)
        self.expect("#outcome", "Stopped: the depth limit of this browser was reached")
        self.type("program", "(+ 1 2)")
        self.expect(".current", "3")

    def test_a_program_can_ask_for_the_time(self):
        self.visit(language="scheme", program="(< 1700000000 (current-seconds))")
        self.expect(".current", "#t")

    def test_text_from_a_link_stays_text(self):
        markup = "</textarea></script><img src=x onerror=alert(1)>"
        program = f'(display "{markup}") (Tag (error "{markup}" \'<b>))'
        self.visit(language="scheme", sugars=f'(Tag t) => (list "{markup}" t);', program=program)
        self.assertEqual(self.value("program"), program)
        for part in ("#output", "#outcome", ".diagnostics", ".editor pre", ".term"):
            self.expect_within(part, markup)
        self.expect_within("#rules", markup)
        self.expect("img, b")

    def test_a_narrow_window_does_not_scroll_sideways_or_away_from_the_editor(self):
        self.use_window(380, 760, "dark")
        page = self.visit(language="scheme")
        self.type("program", "(define (count n) (if (= n 0) 'done (count (- n 1))))\n(count 20)")
        self.assertEqual(page.evaluate("[...document.querySelectorAll('html, main, aside')].map(e => e.scrollWidth > e.clientWidth)"), [False] * 3)
        self.assertEqual(page.evaluate("scrollY"), 0)


class Own(PlaygroundTest):
    """`own.rs`, opened from the disk."""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        # As an example of the workspace, it shares the build of the library.
        env = QUICK | os.environ
        libraries = subprocess.check_output(["rustc", "--print", "target-libdir", "--target", "wasm32-unknown-unknown"], text=True)
        if not os.path.isdir(libraries.strip()):
            env.setdefault("PLAYGROUND_CARGO", str(ROOT / "playground/debian-cargo"))
        subprocess.run(["cargo", "run", "--example", "own", "--", cls.folder], cwd=ROOT / "playground", env=env, check=True)
        cls.url = (cls.folder / "index.html").as_uri()

    def test_the_page_has_the_authors_language_and_examples(self):
        self.visit()
        self.expect("h1", "Logic")
        self.expect(".term", "(And (Or #f #t) #f)", "(And #t #f)", "#f")
        self.choose("example", 2)
        self.expect(".term", "(Xor #t #f)", "(not #f)", "#t")

    def test_a_language_keeps_its_own_syntax(self):
        self.visit(language="sums", program="1+2+3").press("Home")
        self.expect(".current", "1 + 2 + 3")
        self.expect(".editor mark.place", "1+2")
        self.type("program", "1+x")
        self.expect(".editor mark.error", "x")

    def test_a_panic_in_a_rule_ends_the_run_with_its_message(self):
        self.visit(program="(Div 1 (- 2 2))")
        self.expect(".current", "(Div 1 0)")
        self.expect_within("#outcome", "attempt to divide by zero")

    def test_an_endless_program_ends_at_the_time_limit(self):
        self.visit(program=OMEGA)
        self.expect_within("#outcome", "the time limit of 5s was reached")
