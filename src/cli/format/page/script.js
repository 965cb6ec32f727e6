"use strict";
// Shows the trace up to one step. Only the latest steps are in the document, so a long trace stays quick.
// Text from the program only ever goes into text nodes.

const $ = (id) => document.getElementById(id);
const rows = $("data").textContent.trim().split("\n").map((line) => JSON.parse(line));
const end = rows.pop();
// `result` and `redex` are spans of `text`. `leap` holds a span of the last shown term and one of this,
// which stand for all the hidden steps between the two.
const steps = rows.map(([number, kind, rule, shown, text, result, redex, leap, changes, output]) =>
  ({ number, kind, rule, shown, text, result, redex, leap, changes, output }));

const MOST_ROWS = 200, MOST_CHARACTERS = 100000, MOST_RULES = 6, MOST_OUTPUT = 20000;

// A run of hidden steps is known by the index of the shown step after it.
for (let index = steps.length - 1, run = steps.length; index >= 0; index--) {
  if (steps[index].shown) run = index;
  steps[index].run = run;
}
let printed = "";
for (const step of steps) step.printed = (printed += step.output).length;
printed += end.output;

const toggled = new Set(); // the runs that differ from what the checkbox says
const isUnfolded = (run) => $("unfold").checked !== toggled.has(run);
let visible = []; // indices of `steps`
let at = 0; // an index of `visible`

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function button(label, action) {
  return Object.assign(element("button", "", label), { onclick: action });
}

const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

/** The steps that lead from the visible term before `place` to the one at it. */
const stride = (place) => steps.slice((visible[place - 1] ?? -1) + 1, (visible[place] ?? steps.length) + 1);

function term(place, span, mark) {
  const { text, shown } = steps[visible[place]];
  const parts = span
    ? [text.slice(0, span[0]), element("mark", mark, text.slice(...span)), text.slice(span[1])]
    : [text];
  const role = place === at ? " current" : place === at - 1 ? " previous" : "";
  const node = element("pre", `term${shown ? "" : " hidden"}${role}`, ...parts);
  node.onclick = () => getSelection().isCollapsed && go(place);
  return node;
}

/** The button that folds or unfolds the hidden steps before the shown step `run`, if there are any. */
function foldButton(run) {
  let first = run;
  while (first > 0 && !steps[first - 1].shown) first--;
  if (first === run || run - first === steps.length) return [];
  const toggle = () => {
    if (!toggled.delete(run)) toggled.add(run);
    refold();
  };
  const fold = button(`${isUnfolded(run) ? "▴ fold" : "▸ unfold"} ${count(run - first, "hidden step")}`, toggle);
  fold.className = "fold";
  return [fold];
}

function effects(taken, after = "") {
  const changes = new Map(taken.flatMap((step) => step.changes));
  const output = taken.map((step) => step.output).join("") + after;
  const notes = [...changes].map(([variable, value]) => `${variable} := ${value}`);
  if (output) notes.push(`prints ${JSON.stringify(output.slice(0, 200))}${output.length > 200 ? "…" : ""}`);
  return notes.map((note) => element("span", "effect", note));
}

/** The line above the term at `place`, which tells how it came about. */
function link(place) {
  const index = visible[place], step = steps[index], taken = stride(place);
  const parts = [];
  if (step.kind !== "start") {
    const names = taken.map((one) => (one.kind === "expansion" ? `expand ${one.rule}` : one.rule));
    if (names.length > MOST_RULES) names.splice(MOST_RULES - 1, names.length - MOST_RULES, "…");
    parts.push(element("span", "", `↓ ${names.join(", ")}`));
  }
  if (step.shown) parts.push(...foldButton(index));
  const omitted = step.number - (steps[index - 1]?.number ?? step.number) - 1;
  if (omitted > 0) parts.push(element("span", "", `${count(omitted, "more hidden step")} not on this page`));
  return element("div", step.kind === "start" && place > 0 ? "link start" : "link", ...parts, ...effects(taken));
}

function outcome() {
  const last = element("div", "link", ...foldButton(steps.length), ...effects(stride(visible.length), end.output));
  const remarks = end.remarks.map(([label, text]) => `${label}: ${text}`).join("\n");
  const node = end.heading
    ? element("div", "failed", element("strong", "", `${end.heading}: `), end.message, element("pre", "", remarks))
    : element("div", "", "The program has finished.");
  node.id = "outcome";
  return [last, node];
}

function renderTrace() {
  const step = steps[visible[at]], before = steps[visible[at - 1]];
  const leap = visible[at] - visible[at - 1] > 1 && step.leap;
  let first = at;
  for (let room = MOST_CHARACTERS; first > 0 && room > 0 && at - first < MOST_ROWS; ) {
    room -= steps[visible[--first]].text.length;
  }
  const nodes = first > 0 ? [element("div", "link", button(`↑ ${count(first, "earlier step")}`, () => go(first - 1)))] : [];
  for (let place = first; place < at; place++) {
    const isRedex = place === at - 1 && step.kind !== "start";
    nodes.push(link(place), term(place, isRedex && (leap ? leap[0] : before.redex), "redex"));
  }
  const current = step.kind === "start" ? term(at, step.redex, "redex") : term(at, leap ? leap[1] : step.result, "result");
  nodes.push(link(at), current, ...(at === visible.length - 1 ? outcome() : []));
  $("trace").replaceChildren(...nodes);
  $("trace").scrollTop = $("trace").scrollHeight;
  (current.querySelector("mark") ?? current).scrollIntoView({ block: "nearest" });
}

function render() {
  const isLast = at === visible.length - 1;
  renderTrace();
  $("first").ariaDisabled = $("back").ariaDisabled = at === 0;
  $("last").ariaDisabled = $("forward").ariaDisabled = isLast;
  Object.assign($("slider"), { max: visible.length - 1, value: at });
  $("position").value = `Step ${at.toLocaleString("en")} of ${(visible.length - 1).toLocaleString("en")}`;
  $("output").textContent = printed.slice(0, isLast ? undefined : steps[visible[at]].printed).slice(-MOST_OUTPUT);
  $("output").scrollTop = $("output").scrollHeight;
  const active = expanded(stride(at));
  for (const sugar of sugars) sugar.classList.toggle("active", active.has(sugar.dataset.sugar));
}

function go(place) {
  at = Math.max(0, Math.min(place, visible.length - 1));
  render();
}

/** Works out which steps are visible, and stays at the present one or the next that is. */
function refold() {
  const present = visible[at] ?? 0;
  const all = [...steps.keys()];
  visible = all.filter((index) => steps[index].shown || isUnfolded(steps[index].run));
  if (visible.length === 0) visible = all;
  const place = visible.findIndex((index) => index >= present);
  go(place < 0 ? Infinity : place);
}

const expanded = (some) => new Set(some.filter((step) => step.kind === "expansion").map((step) => step.rule));
const sugars = $("rules").querySelectorAll("section");
const used = expanded(steps);
for (const sugar of sugars) sugar.classList.toggle("used", used.has(sugar.dataset.sugar));
$("printed").hidden = !printed;

$("first").onclick = () => go(0);
$("back").onclick = () => go(at - 1);
$("forward").onclick = () => go(at + 1);
$("last").onclick = () => go(Infinity);
$("slider").oninput = () => go($("slider").valueAsNumber);
$("unfold").onchange = () => {
  toggled.clear();
  refold();
};
const KEYS = { ArrowLeft: "back", ArrowRight: "forward", Home: "first", End: "last", h: "unfold", H: "unfold" };
document.onkeydown = (event) => {
  if (!Object.hasOwn(KEYS, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  $(KEYS[event.key]).click();
};
refold();
