// The editor of the source. All that it knows of a program, it asks murec.

import {
  acceptCompletion,
  autocompletion,
  type CompletionSource,
  closeBrackets,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { drawSelection, EditorView, hoverTooltip, keymap, placeholder, type Tooltip } from "@codemirror/view";
import { h, toast } from "./dom";
import type { Engine } from "./engine";
import { coloured, highlighting } from "./highlight";
import { extentOf, Layer, numbersWithBreakpoints, positionOf, reveal, tint, toggleBreakpoint } from "./marks";
import type { File, Project } from "./project";
import type { Edit, Problem, Range } from "./protocol";

export class Editor {
  readonly view: EditorView;
  /** Told the line, from 0, that the pointer or the cursor comes to. */
  onLine: (line: number) => void = () => {};
  #tints = new Layer();
  #mark = new Layer();
  /** Each file keeps its history, its cursor and its breakpoints. */
  #states = new WeakMap<File, EditorState>();
  #file: File | undefined;

  constructor(
    parent: HTMLElement,
    private readonly project: Project,
    private readonly engine: Engine,
    private readonly onEdit: () => void,
  ) {
    this.view = new EditorView({ parent });
  }

  show(file: File): void {
    if (this.#file) this.#states.set(this.#file, this.view.state);
    this.#file = file;
    const kept = this.#states.get(file);
    const isCurrent = kept?.doc.toString() === file.text;
    this.view.setState(
      kept && isCurrent ? kept : EditorState.create({ doc: file.text, extensions: this.#extensions() }),
    );
  }

  tint(lines: Iterable<number>): void {
    this.#tints.show(
      this.view,
      Array.from(new Set(lines), (line) => [line, tint(line)]),
    );
  }

  mark(range: Range | null, lineClass = "linked"): void {
    this.#mark.show(this.view, range ? [[range.start.line, lineClass]] : [], range);
    if (range) reveal(this.view, range.start.line);
  }

  report(problems: Problem[]): void {
    const text = this.view.state.doc;
    const diagnostic = ({ range, severity, message, help, fix }: Problem): Diagnostic => ({
      ...extentOf(text, range),
      severity: severity === "warning" ? "warning" : "error",
      message: help ? `${message}\n${help}` : message,
      actions: fix
        ? [{ name: fix.title, apply: (view) => view.state.doc === text && this.apply([fix.edit]) }]
        : [],
    });
    this.view.dispatch(setDiagnostics(this.view.state, problems.map(diagnostic)));
  }

  select(range: Range): void {
    const { from, to } = extentOf(this.view.state.doc, range);
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }

  apply(edits: Edit[]): void {
    const changes = edits.map(({ range, text }) => ({
      ...extentOf(this.view.state.doc, range),
      insert: text,
    }));
    this.view.dispatch({ changes });
  }

  async layOut(): Promise<void> {
    const text = this.view.state.doc;
    const reply = await this.engine.ask("layout", this.project.job(), {});
    if (!reply || text !== this.view.state.doc) return;
    if ("Ok" in reply) this.apply(reply.Ok);
    else toast(reply.Err.report.split("\n")[0] ?? "");
  }

  #complete: CompletionSource = async (context) => {
    const word = context.matchBefore(/[\p{L}_][\p{L}\p{N}_]*/u);
    // Most variables are one letter, and Enter after one must begin a line.
    if (!context.explicit && (word?.text.length ?? 0) < 3) return null;
    const position = positionOf(context.state.doc, context.pos);
    const reply = await this.engine.ask("complete", this.project.job(), { position });
    if (!reply || "Err" in reply) return null;
    const options = reply.Ok.map(({ word, detail }) => ({ label: word, detail }));
    return { from: word?.from ?? context.pos, options, validFor: /^[\p{L}\p{N}_]*$/u };
  };

  #describe = async (view: EditorView, offset: number): Promise<Tooltip | null> => {
    const position = positionOf(view.state.doc, offset);
    const reply = await this.engine.ask("describe", this.project.job(), { position });
    if (!reply || "Err" in reply || !reply.Ok) return null;
    const { range, definition, comment } = reply.Ok;
    const notes = [reply.Ok.class, comment].filter(Boolean).map((note) => h("p", {}, note));
    const dom = h("div", { class: "description" }, h("pre", {}, ...coloured(definition)), ...notes);
    const { from, to } = extentOf(view.state.doc, range);
    return { pos: from, end: to, create: () => ({ dom }) };
  };

  #extensions(): Extension {
    const point = (offset: number | null): void => {
      if (offset !== null) this.onLine(this.view.state.doc.lineAt(offset).number - 1);
    };
    return [
      [highlighting, numbersWithBreakpoints, this.#tints.extension, this.#mark.extension],
      [history(), drawSelection(), bracketMatching(), closeBrackets(), EditorView.lineWrapping],
      autocompletion({ override: [this.#complete], icons: false, selectOnOpen: false }),
      hoverTooltip(this.#describe, { hoverTime: 500 }),
      placeholder("Write a program in any notation, such as  f(x) = x * x"),
      EditorView.contentAttributes.of({ "aria-label": "Source" }),
      keymap.of([
        { key: "F9", run: (view) => toggleBreakpoint(view) },
        { key: "Tab", run: acceptCompletion },
        // That key runs the program.
        ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
      EditorView.domEventHandlers({
        mousemove: (event, view) => point(view.posAtCoords(event)),
        // The page opens a dropped file; the editor would paste it.
        drop: (event) => Boolean(event.dataTransfer?.files.length),
      }),
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
        if (docChanged && this.#file) {
          this.#file.text = state.doc.toString();
          this.onEdit();
        } else if (selectionSet) point(state.selection.main.head);
      }),
    ];
  }
}
