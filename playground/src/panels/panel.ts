// What the views beside the source have in common.

import { byId, type Child, failure, fill, h, waiting } from "../dom";
import type { Editor } from "../editor";
import { type Engine, STOPPED } from "../engine";
import type { Project } from "../project";
import type { Answer, Details, Job, Question } from "../protocol";

export type Context = {
  project: Project;
  editor: Editor;
  engine: Engine;
  /** The names of the entry's inputs. */
  parameters(): string[];
  /** Keeps the project, and updates the panel. */
  changed(): void;
};

export type Panel = {
  title: string;
  element: HTMLElement;
  /** Shows the present program. Whatever the engine was doing has been withdrawn. */
  update(): Promise<void>;
  /** The pointer or the cursor has come to this line of the source. */
  follow?(line: number): void;
};

/**
 * Fills `place` with an answer, or with why there is none. Gives whether further questions are still wanted.
 * If it `refines` what is shown there, that stays meanwhile, and after a failure.
 */
export async function answer<Q extends Question>(
  engine: Engine,
  place: HTMLElement,
  [question, job, details]: [Q, Job, Details<Q>],
  show: (answer: Answer<Q>) => Child[],
  refines = false,
): Promise<boolean> {
  const slow = setTimeout(() => refines || fill(place, waiting("Working…")), 300);
  place.ariaBusy = "true";
  const reply = await engine.ask(question, job, details);
  clearTimeout(slow);
  if (!reply) return false;
  place.ariaBusy = "false";
  if ("Ok" in reply) fill(place, ...show(reply.Ok));
  else fill(place, ...(refines ? place.querySelectorAll(":scope > :not(.waiting)") : []), failure(reply.Err));
  // Nothing more will be asked, so nothing may seem to be under way.
  if (reply === STOPPED) for (const sign of byId("panel").querySelectorAll(".waiting")) sign.remove();
  return reply !== STOPPED;
}

export function section(title: string, ...children: Child[]): HTMLElement {
  return h("section", { "aria-label": title }, h("h2", {}, title), ...children);
}

export function field(label: string, control: HTMLElement): HTMLElement {
  return h("label", { class: "field" }, h("span", {}, label), control);
}
