// Ties the menus, the editors, the link and the runs together.

const TYPING = 150, PATIENCE = 300; // milliseconds before a run starts, and between the views of a long one

let module = null;
let run = null; // the run that is going on
let isFresh = false; // whether the trace is that of the text in the editors
let wanted = Infinity; // the index of the step to show
let typing, linking;

const editors = { sugars: new Editor($("sugars"), edited), program: new Editor($("program"), edited) };
const language = () => OFFER.languages[$("language").selectedIndex];
const exampleIndex = ({ examples }) => examples.findIndex(({ sugars, program }) =>
  [sugars, program].every((text, index) => text.replace(/\r\n?/g, "\n") === Object.values(editors)[index].text));

/** `module.js` calls this. */
async function start(base64) {
  try {
    const text = atob(base64), bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    module = await WebAssembly.compile(bytes);
  } catch (error) {
    return say(`This browser cannot run the playground: ${error.message}`);
  }
  begin();
}

/** Shows a message in place of a trace. */
function say(message) {
  $("result").className = "empty";
  $("trace").replaceChildren(Object.assign(element("div", "", message), { id: "outcome" }));
}

/** The columns that fit in the trace. */
function columns() {
  const probe = $("trace").appendChild(element("pre", "term", element("span", "", "0".repeat(10))));
  const fit = Math.floor((probe.clientWidth * 10) / probe.firstChild.offsetWidth) - 6;
  probe.remove();
  return fit > 30 ? Math.min(fit, 200) : 30;
}

function begin() {
  cancel();
  if (!module) return;
  const request = { language: $("language").selectedIndex, sugars: editors.sugars.text, program: editors.program.text, width: columns() };
  const answer = { rows: [], diagnostics: [], own: [], others: [] };
  let drawn = -1;
  const take = (line) => {
    if (Array.isArray(line)) answer.rows.push(line);
    else if (line.editor) answer.diagnostics.push(line);
    else Object.assign(answer, "remarks" in line ? { end: line } : line);
  };
  const progress = () => {
    $("running").hidden = false;
    if (drawn < answer.rows.length) draw(answer, { message: "The program is still running." });
    drawn = answer.rows.length;
  };
  const finish = (cause) => {
    cancel();
    draw(answer, cause ? { heading: "Stopped", message: cause } : answer.end);
  };
  const seconds = OFFER.seconds, isTimed = seconds !== null && seconds < 2 ** 31 / 1000;
  run = {
    finish,
    end: evaluate(module, request, take, finish),
    progress: setInterval(progress, PATIENCE),
    deadline: isTimed && setTimeout(finish, seconds * 1000, `the time limit of ${seconds}s was reached`),
  };
  $("result").ariaBusy = true;
}

function cancel() {
  run?.end();
  clearInterval(run?.progress);
  [run?.deadline, typing].forEach(clearTimeout);
  run = null;
  $("running").hidden = true;
}

/** Shows what has come of an answer so far, and `ending` after its steps. */
function draw({ rows, diagnostics, own, others, type, isCut, value }, ending) {
  for (const [name, editor] of Object.entries(editors)) editor.diagnose(diagnostics.filter((one) => one.editor === name));
  $("type").textContent = type ? `has the type ${type}` : "";
  const outcome = { remarks: [], output: "", program: editors.program.text, ...ending };
  if (value !== undefined) outcome.message = `The program has finished, with the value ${value}.`;
  if (isCut) outcome.remarks = [...outcome.remarks, ["note", "the trace is too large, so only its start is shown"]];
  readTrace(rows, outcome);
  showRules(own, others);
  isFresh = true;
  $("result").ariaBusy = run !== null;
  if (rows.length > 0) {
    const keep = wanted;
    $("result").className = "";
    showTrace(wanted);
    wanted = keep;
  } else if (outcome.message) {
    const isListed = diagnostics.some(({ editor }) => editor === "program");
    say(isListed ? "The program has an error." : [outcome.heading, outcome.message].filter(Boolean).join(": "));
  } else {
    say(ending ? "Write an expression to see its steps." : "The sugars have an error.");
  }
}

function moved(place) {
  if (!isFresh) return;
  editors.program.mark(place);
  wanted = at === visible.length - 1 ? Infinity : visible[at];
  saveSoon();
}

function forget() {
  cancel();
  toggled.clear();
  [isFresh, wanted] = [false, Infinity];
  $("result").ariaBusy = true;
  $("example").selectedIndex = exampleIndex(language()) + 1;
}

function edited() {
  forget();
  typing = setTimeout(begin, TYPING);
  saveSoon();
}

/** The address of the present state. */
function address() {
  const state = new URLSearchParams({ language: language().name, sugars: editors.sugars.text, program: editors.program.text });
  if (wanted < Infinity) state.set("step", wanted);
  if ($("unfold").checked) state.set("hidden", "shown");
  if (toggled.size > 0) state.set("toggled", [...toggled].join(" "));
  return new URL(`#${state}`, location).href;
}

function save() {
  clearTimeout(linking);
  history.replaceState(null, "", address());
}

// Browsers limit how often the address may change.
function saveSoon() {
  clearTimeout(linking);
  linking = setTimeout(save, 400);
}

/** Fills the menus and the editors. */
function fill(offered, { sugars, program } = { sugars: "", program: "" }) {
  $("language").selectedIndex = OFFER.languages.indexOf(offered);
  const none = Object.assign(new Option("Examples"), { disabled: true });
  $("example").replaceChildren(none, ...offered.examples.map(({ name }) => new Option(name)));
  $("example").hidden = offered.examples.length === 0;
  [editors.sugars.text, editors.program.text] = [sugars, program];
  forget();
}

function restore() {
  clearTimeout(linking);
  const state = new URLSearchParams(location.hash.slice(1)), name = state.get("language");
  const offered = OFFER.languages.find((one) => one.name === name) ?? OFFER.languages[0];
  const hasText = state.has("sugars") || state.has("program");
  fill(offered, hasText ? { sugars: state.get("sugars") ?? "", program: state.get("program") ?? "" } : offered.examples[0]);
  const numbers = (key) => state.get(key)?.match(/\d+/g)?.map(Number) ?? [];
  wanted = numbers("step")[0] ?? Infinity;
  numbers("toggled").forEach((index) => toggled.add(index));
  $("unfold").checked = state.has("hidden");
  $("unknown").hidden = name === null || name === offered.name;
  $("unknown").textContent = `The link is for the language “${name}”, which this page does not have.`;
  begin();
}

/** Goes to another language or example. The browser's Back button returns to what was there. */
function pick(offered, example) {
  fill(offered, example);
  clearTimeout(linking);
  history.pushState(null, "", address());
  $("unknown").hidden = true;
  begin();
}

$("language").append(...OFFER.languages.map(({ name }) => new Option(name)));
$("language").hidden = OFFER.languages.length < 2;
$("language").onchange = () => {
  const own = { sugars: editors.sugars.text, program: editors.program.text };
  const isOwn = $("example").selectedIndex === 0 && (own.sugars + own.program).trim();
  pick(language(), isOwn ? own : language().examples[0]);
};
$("example").onchange = () => {
  save();
  pick(language(), language().examples[$("example").selectedIndex - 1]);
};
$("stop").onclick = () => run?.finish("you ended the run");
addEventListener("keydown", (event) => event.key === "Escape" && $("stop").click());
$("share").onclick = async () => {
  save();
  try {
    await navigator.clipboard.writeText(location.href);
    $("share").textContent = "Copied";
    setTimeout(() => ($("share").textContent = "Copy link"), 1500);
  } catch {
    prompt("Copy this link:", location.href);
  }
};
addEventListener("hashchange", restore);
restore();
