"use strict";
// The steps of the trace, and what follows from them. Nothing here draws.

// `edge` leads here from the step before, and `leap` from the last shown one. Each has the `path` of
// the part that changes, its spans `from` and `to` in the two texts, its `place` in the program's
// bytes, and the `names` that it uses. `redex` is a span of `text`.
const edgeOf = (row) => row && { path: row[0], from: row[1], to: row[2], place: row[3], names: row[4] };
const stepOf = ([number, kind, rule, shown, text, redex, edge, leap, bindings, changes, output]) =>
  ({ number, kind, rule, shown, text, redex, edge: edgeOf(edge), leap: edgeOf(leap ?? edge), bindings, changes, output });

let steps = [], end = null, printed = "";
let visible = []; // indices of `steps`; a "line" is an index of this

function readTrace(rows, outcome) {
  [steps, end, printed] = [rows.map(stepOf), outcome, ""];
  // A run of hidden steps is known by the index of the shown step after it.
  for (let index = steps.length - 1, run = steps.length; index >= 0; index--) {
    if (steps[index].shown) run = index;
    steps[index].run = run;
  }
  for (const step of steps) step.printed = (printed += step.output).length;
  printed += end.output;
}

/** The steps that lead from the line before to this one. */
const stride = (line) => steps.slice((visible[line - 1] ?? -1) + 1, (visible[line] ?? steps.length) + 1);

/** What changes from the line before to this one. The start of a form has nothing. */
function edgeTo(line) {
  const step = steps[visible[line]];
  return step && line > 0 ? (visible[line] - visible[line - 1] > 1 ? step.leap : step.edge) : null;
}

/** The line at which the part that changes after `line` has its value. */
function lineOver(line) {
  const part = edgeTo(line + 1)?.path;
  const isInside = (edge) => edge && part.every((index, depth) => edge.path[depth] === index);
  for (line++; part && isInside(edgeTo(line + 1)); ) line++;
  return line;
}

/** The next line whose step uses `name`, or -1. */
function lineUsing(name, line) {
  const isMeant = (used) => used === name || used.replace(/_\d+$/, "") === name;
  while (++line < visible.length) if (edgeTo(line + 1)?.names.some(isMeant)) return line;
  return -1;
}

const LISP_NAMES = [/"(?:\\.|[^"\\])*"|\|(?:\\.|[^|\\])*\||[^\s()'`,]+/g];
// A language's own syntax may spell a name as `a-b`, as `x'` or as `&&`, and may put no space around it.
const OWN_NAMES = [/[^\s()[\]{},;:]+/g, /[\p{L}\p{N}_]+['?]*/gu, /[^\s\p{L}\p{N}_()[\]{}]+/gu];
const namesIn = (text) => (end?.ownSyntax ? OWN_NAMES : LISP_NAMES).flatMap((names) => text.match(names) ?? []);

/** The names and values that matter after the steps up to `last`: what the globals and `text` lead to. */
function storeAt(last, text) {
  const all = new Map(), reached = new Set(namesIn(text));
  for (const step of steps.slice(0, last + 1)) {
    for (const [name, value, role] of step.bindings) {
      // The program shows the functions that it defines outright.
      all.set(name, { value, isListed: role !== "written" });
      if (role === "global" || role === "written") reached.add(name);
    }
    for (const [name, value] of step.changes) all.set(name, { value, isListed: true });
  }
  for (const name of reached) for (const other of namesIn(all.get(name)?.value ?? "")) reached.add(other);
  return [...all].filter(([name, { isListed }]) => isListed && reached.has(name)).map(([name, { value }]) => [name, value]);
}
