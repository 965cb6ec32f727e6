// A text area with marks. They are drawn on a copy of its text, which lies behind it and gives it its size.

class Editor {
  #diagnostics = [];

  constructor(area, changed) {
    this.area = area;
    area.oninput = () => {
      this.#unmark();
      changed();
    };
    area.onkeydown = (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      const before = area.value.slice(0, area.selectionStart);
      const indent = before.slice(before.lastIndexOf("\n") + 1).match(/^[ \t]*/)[0];
      // Unlike an assignment, this can be undone.
      if (document.execCommand("insertText", false, `\n${indent}`)) event.preventDefault();
    };
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    this.#unmark();
  }

  #unmark() {
    this.#diagnostics = [];
    this.mark(null);
  }

  /** A span of bytes as one of JavaScript's indices. */
  #indices(span) {
    const bytes = new TextEncoder().encode(this.text), decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    return span?.map((at) => decoder.decode(bytes.subarray(0, at)).length);
  }

  /** Lists the diagnostics under the text, and underlines their places in it. */
  diagnose(diagnostics) {
    this.#diagnostics = diagnostics.map((one) => ({ ...one, span: this.#indices(one.span) }));
    const item = ({ level, text, help, span }) => {
      const lines = this.text.slice(0, span?.[0]).split("\n");
      const select = () => {
        this.area.focus();
        this.area.setSelectionRange(...span);
      };
      const place = span ? [button(`${lines.length}:${[...lines.at(-1)].length + 1}`, select), " "] : [];
      return element("li", level, ...place, element("strong", "", level), `: ${text}`, element("div", "", help ? `help: ${help}` : ""));
    };
    this.area.parentNode.nextElementSibling.replaceChildren(...this.#diagnostics.map(item));
    this.mark(null);
  }

  /** Highlights a span of bytes, or none. */
  mark(place) {
    const marks = [...this.#diagnostics, { level: "place", span: this.#indices(place) }].filter(({ span }) => span);
    const text = `${this.text}\n`;
    const cuts = [...new Set([0, text.length, ...marks.flatMap(({ span }) => span)])].sort((a, b) => a - b);
    const pieces = cuts.slice(1).map((stop, index) => {
      const levels = marks.filter(({ span }) => span[0] < stop && stop <= span[1]).map(({ level }) => level);
      const piece = text.slice(cuts[index], stop);
      return levels.length > 0 ? element("mark", levels.join(" "), piece) : piece;
    });
    this.area.previousElementSibling.replaceChildren(...pieces);
  }
}
