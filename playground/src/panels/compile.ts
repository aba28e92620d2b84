// Macro S and pure S beside the source, linked line to line, and the program's number.

import { EditorState } from "@codemirror/state";
import { EditorView, lineNumbers } from "@codemirror/view";
import { abridged, type Child, copyButton, fill, h } from "../dom";
import { figure } from "../figure";
import { highlighting } from "../highlight";
import { Layer, reveal, tint } from "../marks";
import type { Answer, Line, Listing, Range } from "../protocol";
import { answer, type Context, type Panel } from "./panel";

class Column {
  readonly body = h("div", { class: "listing" });
  readonly element: HTMLElement;
  lines: Line[] = [];
  #size = h("span", { class: "aside" });
  #tints = new Layer();
  #links = new Layer();
  #view: EditorView;

  constructor(title: string, onPoint: (place: Range | null) => void) {
    const point = (offset: number | null): void => {
      if (offset !== null) onPoint(this.lines[this.#view.state.doc.lineAt(offset).number - 1]?.place ?? null);
    };
    const extensions = [
      [
        highlighting,
        lineNumbers(),
        this.#tints.extension,
        this.#links.extension,
        EditorState.readOnly.of(true),
      ],
      EditorView.contentAttributes.of({ "aria-label": title, inputmode: "none" }),
      EditorView.domEventHandlers({ mousemove: (event, view) => point(view.posAtCoords(event)) }),
      EditorView.updateListener.of(
        ({ selectionSet, state }) => selectionSet && point(state.selection.main.head),
      ),
    ];
    this.#view = new EditorView({ extensions });
    this.element = h("section", { "aria-label": title }, h("h2", {}, title, this.#size), this.body);
  }

  clear(): void {
    this.lines = [];
    fill(this.#size);
  }

  show = ({ lines, length }: Listing): Child[] => {
    this.lines = lines;
    const shown = lines.length < length ? `the first ${lines.length.toLocaleString("en")} of ` : "";
    fill(this.#size, `${shown}${length.toLocaleString("en")} ${length === 1 ? "line" : "lines"}`);
    const insert = lines.map((line) => line.text).join("\n");
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
    this.#tints.show(
      this.#view,
      this.#classes((place) => tint(place.start.line)),
    );
    this.#links.show(this.#view, []);
    return [this.#view.dom];
  };

  link(isLinked: (place: Range) => boolean, scrolls: boolean): void {
    const linked = this.#classes((place) => isLinked(place) && "linked");
    this.#links.show(this.#view, linked);
    if (scrolls && linked[0]) reveal(this.#view, linked[0][0]);
  }

  #classes(classOf: (place: Range) => string | false): [number, string][] {
    return this.lines.flatMap(({ place }, line): [number, string][] => {
      const name = place && classOf(place);
      return name ? [[line, name]] : [];
    });
  }
}

function showNumber({ factored, decimal, size }: Answer<"number">): Child[] {
  return [
    h(
      "h2",
      {},
      "Its number",
      h("span", { class: "aside" }, ...figure(size)),
      copyButton("Number", decimal ?? factored),
    ),
    h("p", { class: "digits" }, abridged(factored, 160).replace(/[^ ]* … [^ ]*/, "…,")),
    decimal && h("p", { class: "digits" }, `= ${abridged(decimal, 120)}`),
  ];
}

export function compilePanel({ project, editor, engine }: Context): Panel {
  let followed = "";
  /** Whether this is news: the pointer reports every pixel. */
  const comesTo = (spot: unknown): boolean => {
    const old = followed;
    followed = JSON.stringify(spot);
    return old !== followed;
  };
  const column = (title: string): Column => {
    const own: Column = new Column(title, (place) => {
      if (!comesTo(place)) return;
      editor.mark(place);
      for (const one of columns) one.link((other) => JSON.stringify(other) === followed, one !== own);
    });
    return own;
  };
  const columns = [column("Macro S"), column("Pure S")] as const;
  const [macro, pure] = columns;
  const number = h("section", { class: "number", "aria-label": "Its number" });
  return {
    title: "Compile",
    element: h("div", { class: "compile" }, macro.element, pure.element, number),
    async update() {
      const job = project.job(5);
      followed = "";
      for (const one of columns) one.clear();
      fill(number);
      if (!(await answer(engine, macro.body, ["macro", job, {}], macro.show))) return;
      editor.tint(macro.lines.flatMap(({ place }) => (place ? [place.start.line] : [])));
      if (await answer(engine, pure.body, ["pure", job, {}], pure.show)) {
        await answer(engine, number, ["number", job, {}], showNumber);
      }
    },
    follow(line) {
      if (!comesTo(line)) return;
      const start = { line, character: 0 };
      editor.mark(macro.lines.some(({ place }) => place?.start.line === line) ? { start, end: start } : null);
      for (const one of columns) one.link((place) => place.start.line === line, true);
    },
  };
}
