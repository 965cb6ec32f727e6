// Shows the trace up to one line. Only the latest lines are in the document, so a long trace stays quick.
// Text from the program only ever goes into text nodes.
// The page that uses this defines `moved(place)`, which is told the bytes of the program that change next.

const $ = (id) => document.getElementById(id);
const MOST_ROWS = 200, MOST_CHARACTERS = 100000, MOST_RULES = 6, MOST_OUTPUT = 20000;

const toggled = new Set(); // the runs that differ from what the checkbox says
const isUnfolded = (run) => $("unfold").checked !== toggled.has(run);
let at = 0; // the present line

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function button(label, action, className = "") {
  return Object.assign(element("button", className, label), { onclick: action });
}

const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

/** The nodes for `text` from `start` to `stop`. The marks are sorted, and nested or apart. */
function marked(text, marks, start = 0, stop = text.length) {
  const nodes = [];
  while (marks.length > 0 && marks[0].span[0] < stop) {
    const { span, name } = marks.shift();
    nodes.push(text.slice(start, span[0]), element("mark", name, ...marked(text, marks, ...span)));
    start = span[1];
  }
  return [...nodes, text.slice(start, stop)];
}

const isStuckAt = (line) => line === visible.length - 1 && end.heading === "Stuck";

function term(line) {
  const { text, shown, redex } = steps[visible[line]];
  const marks = [
    { name: "result", span: line === at && edgeTo(line)?.to },
    { name: "redex", span: line === at && (isStuckAt(line) ? redex : edgeTo(line + 1)?.from) },
    { name: "was", span: line === at - 1 && edgeTo(at)?.from },
  ].filter(({ span }) => span).sort((a, b) => a.span[0] - b.span[0] || b.span[1] - a.span[1]);
  const role = line === at ? " current" : line === at - 1 ? " previous" : "";
  const node = element("pre", `term${shown ? "" : " hidden"}${role}`, ...marked(text, marks));
  node.onclick = () => getSelection().isCollapsed && go(line);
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
  const fold = button(isUnfolded(run) ? "hide how" : "show how", toggle, "fold");
  fold.title = count(run - first, "hidden step");
  return [fold];
}

function effects(taken, text, after = "") {
  const names = new Set(namesIn(text));
  const latest = new Map(taken.flatMap((step) => step.bindings).map((binding) => [binding[0], binding]));
  const firsts = [...latest.values()].filter(([name, , role]) => role === "changed" || role === "first" && names.has(name));
  const changes = [...new Map(taken.flatMap((step) => step.changes))];
  const notes = [...firsts.map(([name, value]) => `${name} = ${value}`), ...changes.map(([name, value]) => `${name} := ${value}`)];
  const output = taken.map((step) => step.output).join("") + after;
  if (output) notes.push(`prints ${JSON.stringify(output.slice(0, 200))}${output.length > 200 ? "…" : ""}`);
  return notes.map((note) => element("span", "effect", note));
}

/** What stands above a line, and tells how it came about. Rules are named only among hidden steps. */
function link(line) {
  const index = visible[line], step = steps[index], taken = stride(line), isStart = step.kind === "start";
  const parts = [];
  if (!isStart) {
    const names = isUnfolded(step.run) ? taken.map((one) => (one.kind === "expansion" ? `expand ${one.rule}` : one.rule)) : [];
    if (names.length > MOST_RULES) names.splice(MOST_RULES - 1, names.length - MOST_RULES, "…");
    parts.push(element("span", "", `↓ ${names.join(", ")}`));
  }
  parts.push(...effects(taken, step.text));
  if (step.shown && !isStart && (line === at || toggled.has(index))) parts.push(...foldButton(index));
  const omitted = step.number - (steps[index - 1]?.number ?? step.number) - 1;
  if (omitted > 0 && isUnfolded(step.run)) parts.push(element("span", "", `${count(omitted, "more step")} not on this page`));
  return element("div", isStart && line > 0 ? "link start" : "link", ...parts);
}

function outcome() {
  const fold = end.heading ? foldButton(steps.length) : [];
  const last = element("div", "link", ...effects(stride(visible.length), "", end.output), ...fold);
  const remarks = end.remarks.map(([label, text]) => `${label}: ${text}`).join("\n");
  const node = end.heading
    ? element("div", "failed", element("strong", "", `${end.heading}: `), end.message, element("pre", "", remarks))
    : element("div", "", end.message ?? "The program has finished.");
  node.id = "outcome";
  return [last, node];
}

function renderTrace() {
  let first = at;
  for (let room = MOST_CHARACTERS; first > 0 && room > 0 && at - first < MOST_ROWS; ) {
    room -= steps[visible[--first]].text.length;
  }
  const nodes = first > 0 ? [element("div", "link", button(`↑ ${count(first, "earlier step")}`, () => go(first - 1)))] : [];
  for (let line = first; line <= at; line++) nodes.push(link(line), term(line));
  const current = nodes.at(-1);
  $("trace").replaceChildren(...nodes, ...(at === visible.length - 1 ? outcome() : []));
  $("trace").scrollTop = $("trace").scrollHeight;
  // `scrollIntoView` would move the page around the trace too.
  const top = (node) => node.getBoundingClientRect().top;
  $("trace").scrollTop += Math.min(0, top(current.querySelector("mark.redex") ?? current) - top($("trace")));
}

function renderStore(isLast) {
  const fresh = new Set(stride(at).flatMap((step) => [...step.bindings, ...step.changes]).map(([name]) => name));
  const entries = storeAt(isLast ? steps.length : visible[at], steps[visible[at]].text).slice(-MOST_ROWS);
  $("store").replaceChildren(...entries.flatMap(([name, value]) =>
    [element("dt", "", name), element("dd", "", at > 0 && fresh.has(name) ? element("mark", "result", value) : value)]));
  $("held").hidden &&= entries.length === 0;
}

function render() {
  if (steps.length === 0) return;
  const isLast = at === visible.length - 1;
  $("first").ariaDisabled = $("back").ariaDisabled = at === 0;
  $("last").ariaDisabled = $("forward").ariaDisabled = $("over").ariaDisabled = $("run").ariaDisabled = isLast;
  Object.assign($("slider"), { max: visible.length - 1, value: at });
  $("position").value = `Step ${at.toLocaleString("en")} of ${(visible.length - 1).toLocaleString("en")}`;
  $("output").textContent = printed.slice(0, isLast ? undefined : steps[visible[at]].printed).slice(-MOST_OUTPUT);
  $("output").scrollTop = $("output").scrollHeight;
  renderStore(isLast);
  renderTrace();
  const active = expanded(stride(at));
  for (const sugar of $("rules").children) sugar.classList.toggle("active", active.has(sugar.firstChild.textContent));
  moved(isStuckAt(at) ? end.place : edgeTo(at + 1)?.place);
}

function go(line) {
  at = Math.max(0, Math.min(line, visible.length - 1));
  render();
}

/** Works out which steps are visible, and stays at the present one or the next that is. */
function refold(present = visible[at]) {
  const all = [...steps.keys()];
  visible = all.filter((index) => steps[index].shown || isUnfolded(steps[index].run));
  if (visible.length === 0) visible = all;
  const line = visible.findIndex((index) => index >= present);
  go(line < 0 ? Infinity : line);
}

const expanded = (some) => new Set(some.filter((step) => step.kind === "expansion").map((step) => step.rule));

/** Lists the rules of the sugars in `always`, and of the `others` that the trace uses. */
function showRules(always, others) {
  const used = expanded(steps);
  const section = ([name, rules]) => element("section", "", element("h3", "", name),
    element("dl", "", ...rules.flatMap(([kind, text]) => [element("dt", "", kind), element("dd", "", text)])));
  $("rules").replaceChildren(...[...always, ...others.filter(([name]) => used.has(name))].map(section));
  $("derived").hidden = $("rules").children.length === 0;
}

/** Shows the trace that has been read, at the step with this index or the next that is visible. */
function showTrace(index) {
  $("printed").hidden = !printed;
  $("held").hidden = true;
  const written = new Set(namesIn(end.program));
  const used = new Set(steps.flatMap((step) => (step.shown && step.leap?.names) || []).filter((name) => written.has(name)));
  $("names").replaceChildren(...[...used].sort().map((name) => new Option(name)));
  refold(index);
}

$("first").onclick = () => go(0);
$("back").onclick = () => go(at - 1);
$("forward").onclick = () => go(at + 1);
$("over").onclick = () => go(lineOver(at));
$("last").onclick = () => go(Infinity);
$("seek").onsubmit = (event) => {
  event.preventDefault();
  const name = $("name").value.trim(), line = lineUsing(name, at);
  if (!name) return $("name").focus();
  $("name").blur();
  if (line >= 0) go(line);
  else $("position").value = `No later use of ${name}`;
};
$("slider").oninput = () => go($("slider").valueAsNumber);
$("unfold").onchange = () => {
  toggled.clear();
  refold();
};
const KEYS = { arrowleft: "back", arrowright: "forward", home: "first", end: "last", o: "over", n: "run", h: "unfold" };
document.onkeydown = (event) => {
  const key = event.key?.toLowerCase();
  if (!Object.hasOwn(KEYS, key) || event.target.matches("#name, textarea, select") || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  $(KEYS[key]).click();
};
