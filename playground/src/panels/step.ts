// Moves forward and back through a computation.

import { failure, fill, h, icon, table, waiting } from "../dom";
import { coloured } from "../highlight";
import { breakpoints } from "../marks";
import type { Motion, Move, Snapshot } from "../protocol";
import { type Context, field, type Panel, section } from "./panel";

const MOVES: [Motion, string, string, string][] = [
  ["rewind", "rewind", "Rewind", "Back to the last breakpoint, or the start"],
  ["back", "back", "Back", "Back one line"],
  ["into", "forward", "Step", "Forward one line, into calls and macros"],
  ["over", "over", "Over", "Forward one line, over calls and macros"],
  ["out", "out", "Out", "Out of this function or macro"],
  ["resume", "resume", "Continue", "On to the next breakpoint, or the end"],
];

export function stepPanel({ project, editor, engine }: Context): Panel {
  let [step, job, before] = ["0", project.job(), new Map<string, string>()];
  /** The moves that murec has yet to make. */
  let moves: Move[] = [];

  const slide = (): Promise<void> => {
    // A dragged slider asks faster than murec answers, so only its last place is kept.
    moves.splice(1);
    return request({ notch: slider.valueAsNumber });
  };
  const slider = h("input", { type: "range", min: 0, max: 0, "aria-label": "Steps taken", input: slide });
  const number: HTMLInputElement = h("input", {
    inputmode: "numeric",
    change: () => request({ step: number.value }),
  });
  const [extent, body] = [h("span", { class: "aside" }), h("div", { class: "snapshot" })];

  function show(snapshot: Snapshot): void {
    const variables = snapshot.variables.map(([name, value]) => {
      const isNew = before.has(name) && before.get(name) !== value;
      return h("tr", { class: isNew && "changed" }, h("th", { scope: "row" }, name), h("td", {}, value));
    });
    const nearby = snapshot.nearby.map(([index, text]) =>
      h(
        "div",
        { class: index === snapshot.instruction && "present" },
        h("span", { class: "index" }, `${index}`),
        ...coloured(text),
      ),
    );
    const next = snapshot.next && h("code", {}, ...coloured(snapshot.next));
    const where = h(
      "span",
      { class: "aside" },
      snapshot.frames.length > 0 && `in ${snapshot.frames.join(" ← ")}`,
    );
    fill(
      body,
      snapshot.note && h("pre", { class: "verdict", role: "status" }, snapshot.note.trimEnd()),
      next && h("p", { class: "next" }, "Next ", next, where),
      section("Variables", table(["Name", "Value"], variables)),
      nearby.length > 0 && section("Pure S", h("div", { class: "code" }, ...nearby)),
    );
    [before, step] = [new Map(snapshot.variables), snapshot.step];
    editor.mark(snapshot.place, "present");
    fill(extent, snapshot.length && `of ${snapshot.length}`);
    [number.value, number.size, slider.max] = [step, Math.max(6, step.length + 1), `${snapshot.notches}`];
    if (moves.length === 1) slider.valueAsNumber = snapshot.notch;
  }

  async function request(...more: Move[]): Promise<void> {
    const own = moves;
    if (own.push(...more) > more.length) return;
    for (; own[0] && own === moves; own.shift()) {
      const reply = await engine.ask("step", job, {
        move: own[0],
        step,
        breakpoints: breakpoints(editor.view.state),
      });
      if (reply && "Ok" in reply) show(reply.Ok);
      else own.splice(1);
      if (reply && "Err" in reply) fill(body, failure(reply.Err));
    }
  }

  const buttons = MOVES.map(([move, picture, label, title]) =>
    h(
      "button",
      { title, click: () => request(move), class: move === "into" && "primary" },
      icon(picture),
      label,
    ),
  );
  const timeline = h("div", { class: "timeline" }, slider, h("div", {}, field("Pure step", number), extent));
  const hint = h("p", { class: "note" }, "Click a line number, or press F9, to set a breakpoint.");
  return {
    title: "Step",
    element: h("div", { class: "step" }, h("div", { class: "toolbar" }, ...buttons), timeline, body, hint),
    async update() {
      const old = JSON.stringify(job);
      job = project.job();
      if (JSON.stringify(job) !== old) [step, before] = ["0", new Map()];
      moves = [];
      if (!body.firstChild) fill(body, waiting("Working…"));
      await request("stay", "measure");
    },
  };
}
