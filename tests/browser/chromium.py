"""Drives headless Chromium with real keys and clicks."""
import base64
import fcntl
import json
import os
import pathlib
import select
import shutil
import subprocess
import sys
import tempfile
import time
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
           --disable-component-update --disable-sync --remote-debugging-pipe --window-size=1200,800""".split()
KEYS = {"ArrowLeft": 37, "ArrowRight": 39, "Home": 36, "End": 35, "h": 72, "o": 79, "n": 78, "Enter": 13}


class Browser:
    """One tab, driven by the DevTools protocol over the file descriptors 3 and 4."""

    def __init__(self, profile):
        names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
        program = next(filter(None, map(shutil.which, names)), None) or sys.exit("cannot find Chromium")
        (their_in, self.commands), (self.answers, their_out) = os.pipe(), os.pipe()

        def connect():
            for target, end in enumerate([fcntl.fcntl(end, fcntl.F_DUPFD, 10) for end in (their_in, their_out)], 3):
                os.dup2(end, target)

        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        self.process = subprocess.Popen([program, *FLAGS, *as_root, f"--user-data-dir={profile}"],
                                        preexec_fn=connect, close_fds=False, stderr=subprocess.DEVNULL)
        os.close(their_in)
        os.close(their_out)
        self.unread, self.events, self.session = b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log"):
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.unread:
            chunk = select.select([self.answers], [], [], 60)[0] and os.read(self.answers, 1 << 20)
            if not chunk:
                raise RuntimeError("Chromium does not answer")
            self.unread += chunk
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        os.write(self.commands, json.dumps({"id": 1, "method": method, "params": params, **self.session}).encode() + b"\0")
        while "id" not in (message := self.receive()):
            pass
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message["result"]

    def seen(self, *methods):
        return [event for event in self.events if event.get("method") in methods]

    def open(self, url):
        # By way of a blank page, so that an address which differs only after its `#` is loaded anew.
        for url in ("about:blank", url):
            loads = len(self.seen("Page.loadEventFired"))
            self.call("Page.navigate", url=url)
            while len(self.seen("Page.loadEventFired")) == loads:
                self.receive()

    def wait(self, condition):
        deadline = time.monotonic() + 120
        while not self.evaluate(f"Boolean({condition})"):
            if time.monotonic() > deadline:
                raise TimeoutError(condition)
            time.sleep(0.05)

    def evaluate(self, code):
        return self.call("Runtime.evaluate", expression=code, returnByValue=True)["result"].get("value")

    def texts(self, selector):
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map(e => e.textContent)")

    def press(self, *keys):
        for key in keys:
            for kind in ("rawKeyDown", "keyUp"):
                self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=KEYS[key])

    def click(self, selector):
        box = self.evaluate(f"document.querySelector({json.dumps(selector)}).getBoundingClientRect().toJSON()")
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1,
                      x=box["x"] + box["width"] / 2, y=box["y"] + box["height"] / 2)

    def close(self):
        os.close(self.commands)
        self.process.wait(60)


class BrowserTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = pathlib.Path(scratch.name)
        cls.browser = Browser(cls.folder / "profile")
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        self.browser.events.clear()

    def use_window(self, width, height, scheme):
        self.browser.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=width < 500)
        self.browser.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
        self.addCleanup(self.browser.call, "Emulation.clearDeviceMetricsOverride")
        self.addCleanup(self.browser.call, "Emulation.setEmulatedMedia", features=[])

    def expect(self, selector, *texts):
        self.assertEqual(self.browser.texts(selector), list(texts))

    def tearDown(self):
        # An error in the script, or an attempt to load anything, ends up here.
        self.assertEqual(self.browser.seen("Runtime.exceptionThrown", "Log.entryAdded"), [])
        if folder := os.environ.get("SCREENSHOTS"):
            picture = base64.b64decode(self.browser.call("Page.captureScreenshot")["data"])
            pathlib.Path(folder, f"{self._testMethodName}.png").write_bytes(picture)
