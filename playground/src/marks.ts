// What is drawn over an editor's text: tinted lines, a marked range, and breakpoints.

import {
  type EditorState,
  type Extension,
  RangeSet,
  StateEffect,
  StateField,
  type Text,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  GutterMarker,
  lineNumberMarkers,
  lineNumbers,
} from "@codemirror/view";
import type { Position, Range } from "./protocol";

const TINTS = 6;

export function offsetOf(text: Text, { line, character }: Position): number {
  if (line >= text.lines) return text.length;
  const { from, to } = text.line(line + 1);
  return Math.min(from + character, to);
}

export function positionOf(text: Text, offset: number): Position {
  const { number, from } = text.lineAt(offset);
  return { line: number - 1, character: offset - from };
}

export function extentOf(text: Text, { start, end }: Range): { from: number; to: number } {
  return { from: offsetOf(text, start), to: offsetOf(text, end) };
}

/** The class that a source line shares with all that comes from it. */
export function tint(line: number): string {
  return `tint tint-${line % TINTS}`;
}

/** Decorations that are replaced all at once, and that follow edits until then. */
export class Layer {
  #replace = StateEffect.define<DecorationSet>();
  readonly extension: Extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, change) =>
      change.effects.findLast((effect) => effect.is(this.#replace))?.value ?? old.map(change.changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  /** Gives lines, counted from 0, their classes, and marks `range`. */
  show(view: EditorView, lines: [number, string][], range?: Range | null): void {
    const text = view.state.doc;
    const marks = lines
      .filter(([line]) => line < text.lines)
      .map(([line, name]) => Decoration.line({ class: name }).range(text.line(line + 1).from));
    const extent = range && extentOf(text, range);
    if (extent && extent.from < extent.to)
      marks.push(Decoration.mark({ class: "marked" }).range(extent.from, extent.to));
    view.dispatch({ effects: this.#replace.of(Decoration.set(marks, true)) });
  }
}

/** Brings a line into the editor's own window, and leaves the page where it is. */
export function reveal(view: EditorView, line: number): void {
  const { top, bottom } = view.lineBlockAt(offsetOf(view.state.doc, { line, character: 0 }));
  const window = view.scrollDOM;
  if (top < window.scrollTop || bottom + 16 > window.scrollTop + window.clientHeight) {
    window.scrollTop = top - window.clientHeight / 3;
  }
}

const dot = new (class extends GutterMarker {
  override elementClass = "breakpoint";
})();
const toggle = StateEffect.define<number>();
const dots = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(old, change) {
    const moved = old.map(change.changes);
    const offset = change.effects.find((effect) => effect.is(toggle))?.value;
    if (offset === undefined) return moved;
    const { from, to } = change.state.doc.lineAt(offset);
    const others = moved.update({ filter: (at) => at < from || at > to });
    return others.size < moved.size ? others : moved.update({ add: [dot.range(from)] });
  },
  provide: (field) => lineNumberMarkers.from(field),
});

export function toggleBreakpoint(view: EditorView, offset = view.state.selection.main.head): boolean {
  view.dispatch({ effects: toggle.of(offset) });
  return true;
}

/** Their lines, counted from 1. */
export function breakpoints(state: EditorState): number[] {
  const lines = [];
  for (const at = state.field(dots).iter(); at.value; at.next()) lines.push(state.doc.lineAt(at.from).number);
  return lines;
}

export const numbersWithBreakpoints: Extension = [
  dots,
  lineNumbers({ domEventHandlers: { click: (view, line) => toggleBreakpoint(view, line.from) } }),
];
