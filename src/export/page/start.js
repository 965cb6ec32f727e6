// The page of one trace: its data is in the document, and its program is beside the steps.

const rows = $("data").textContent.trim().split("\n").map((line) => JSON.parse(line));
const [unfolded, sugars] = rows.shift(), last = rows.pop();
const programBytes = new TextEncoder().encode(last.program);

function moved(place) {
  const part = (start, stop) => new TextDecoder().decode(programBytes.subarray(start, stop));
  const mark = place && element("mark", "place", part(...place));
  const pane = $("program");
  pane.replaceChildren(...(place ? [part(0, place[0]), mark, part(place[1])] : [end.program]));
  const top = mark?.offsetTop;
  if (top < pane.scrollTop || top + Math.min(mark?.offsetHeight, pane.clientHeight / 2) > pane.scrollTop + pane.clientHeight) {
    pane.scrollTop = top - pane.clientHeight / 3;
  }
}

$("unfold").checked = unfolded;
readTrace(rows, last);
showRules([], sugars);
showTrace(0);
