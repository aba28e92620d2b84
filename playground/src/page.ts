// Ties the editor, the run and the panels to the project.

import { byId, failure, fill, h, offer, prose, toast } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { Files } from "./files";
import { comparePanel } from "./panels/compare";
import { compilePanel } from "./panels/compile";
import { costPanel } from "./panels/cost";
import { graphPanel } from "./panels/graph";
import type { Context, Panel } from "./panels/panel";
import { stepPanel } from "./panels/step";
import type { File, Project } from "./project";
import type { Problem } from "./protocol";
import { Runner } from "./run";

/** How long typing must pause, in milliseconds. */
const PAUSE = 200;
const LISTED_PROBLEMS = 20;

export class Page {
  readonly files: Files;
  #editor: Editor;
  #checker: Engine;
  #interpreter: Engine;
  #runner: Runner;
  #viewer: Engine;
  #panels: Panel[];
  #parameters: string[] = [];
  #viewed: File | undefined;
  #timer: number | undefined;
  /** Counts changes, so that an answer about an older text is dropped. */
  #version = 0;
  #isStored = true;
  #inputs = byId<HTMLInputElement>("inputs");
  #entry = byId<HTMLSelectElement>("entry");
  #macros = byId<HTMLSelectElement>("macros");

  constructor(private readonly project: Project) {
    const showBusy = (): void => {
      byId("stop").classList.toggle("armed", this.#interpreter.isBusy || this.#viewer.isBusy);
    };
    this.#checker = new Engine();
    this.#interpreter = new Engine(showBusy);
    this.#runner = new Runner(this.#interpreter, new Engine());
    this.#viewer = new Engine(showBusy);
    this.#editor = new Editor(byId("editor"), project, this.#checker, () => this.#edited());
    this.#editor.onLine = (line): void => this.#panel.follow?.(line);
    this.files = new Files(project, this.#checker, (runs) => this.show(runs));
    const context: Context = {
      project,
      editor: this.#editor,
      engine: this.#viewer,
      parameters: () => this.#parameters,
      changed: () => this.#changed(0),
    };
    this.#panels = [compilePanel, graphPanel, stepPanel, costPanel, comparePanel].map((make) =>
      make(context),
    );
    this.#makeTabs();
    this.#listen();
  }

  /** Shows the active file. */
  show(runs: boolean): void {
    const file = this.project.active;
    if (runs) void this.#runner.run(this.project.job());
    else this.#runner.clear();
    this.#editor.show(file);
    this.files.showTabs();
    [this.#inputs.value, this.#macros.value] = [file.inputs, this.project.macros];
    this.#changed(0);
  }

  get #panel(): Panel {
    return this.#panels.find(({ title }) => title === this.project.panel) ?? (this.#panels[0] as Panel);
  }

  #edited(): void {
    this.#runner.markStale();
    this.#changed(PAUSE);
  }

  #changed(pause: number): void {
    const wasStored = this.#isStored;
    this.#isStored = this.project.store();
    if (wasStored && !this.#isStored) toast("This browser cannot keep your work. Save it as a file.");
    this.#version++;
    this.#viewer.withdraw();
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#refresh(), pause);
    for (const [index, tab] of Array.from(byId("tabs").children as Iterable<HTMLElement>).entries()) {
      const isChosen = this.#panels[index] === this.#panel;
      [tab.ariaSelected, tab.tabIndex] = [`${isChosen}`, isChosen ? 0 : -1];
    }
    const place = byId("panel");
    place.ariaLabel = this.#panel.title;
    if (place.firstChild !== this.#panel.element) fill(place, this.#panel.element);
  }

  async #refresh(): Promise<void> {
    const version = this.#version;
    const reply = await this.#checker.ask("check", this.project.job(), {});
    if (!reply || version !== this.#version) return;
    if ("Err" in reply) return fill(byId("problems"), h("li", {}, failure(reply.Err)));
    const { problems, program } = reply.Ok;
    this.#editor.report(problems);
    this.#editor.mark(null);
    fill(byId("problems"), ...problems.slice(0, LISTED_PROBLEMS).map((problem) => this.#listed(problem)));
    const hasErrors = problems.some(({ severity }) => severity !== "warning");
    byId("broken").hidden = !hasErrors;
    byId("data").hidden = hasErrors || program !== null;
    fill(byId("data-name"), `@${this.project.active.name}`);
    byId("panel").inert = hasErrors || !program;
    // A view of an earlier text of this file is still some help; one of another file is none.
    byId("panel").hidden = (hasErrors || !program) && this.#viewed !== this.project.active;
    if (!program) byId("entry-field").hidden = true;
    if (hasErrors || !program) return;
    this.#viewed = this.project.active;
    const { entries, entry, parameters } = program;
    // The chosen entry may have been renamed away.
    if (this.project.active.entry !== entry) this.project.active.entry = null;
    offer(this.#entry, entries, entry ?? "");
    byId("entry-field").hidden = entries.length < 2;
    this.#parameters = parameters;
    this.#inputs.placeholder = parameters.join(" ") || "none";
    this.#editor.tint([]);
    await this.#panel.update();
  }

  #listed({ range, severity, message, help, fix }: Problem): HTMLElement {
    const version = this.#version;
    const place = h("span", { class: "place" }, `${range.start.line + 1}:${range.start.character + 1}`);
    const text = h("span", {}, ...prose(message), help && h("span", { class: "aside" }, ...prose(help)));
    const mend = (): unknown => fix && version === this.#version && this.#editor.apply([fix.edit]);
    const go = h("button", { class: "problem", click: () => this.#editor.select(range) }, place, text);
    return h("li", { class: severity }, go, fix && h("button", { click: mend }, ...prose(fix.title)));
  }

  #makeTabs(): void {
    const tabs = this.#panels.map(({ title }, index): HTMLElement => {
      const click = (): void => {
        this.project.panel = title;
        this.#changed(0);
      };
      const keydown = (event: Event): void => {
        const turn = { ArrowLeft: -1, ArrowRight: 1 }[(event as KeyboardEvent).key];
        const next = turn && tabs.at((index + turn) % tabs.length);
        if (!next) return;
        next.focus();
        next.click();
      };
      return h("button", { role: "tab", "aria-controls": "panel", click, keydown }, title);
    });
    fill(byId("tabs"), ...tabs);
  }

  #listen(): void {
    const { project } = this;
    byId("form").onsubmit = (event): void => {
      event.preventDefault();
      void this.#runner.run(project.job());
    };
    byId("stop").onclick = (): void => {
      this.#interpreter.stop();
      this.#viewer.stop();
    };
    byId("share").onclick = (): Promise<void> => this.files.share();
    byId("format").onclick = (): Promise<void> => this.#editor.layOut();
    this.#inputs.oninput = (): void => {
      project.active.inputs = this.#inputs.value;
      this.#edited();
    };
    this.#entry.onchange = (): void => {
      project.active.entry = this.#entry.value;
      this.#edited();
    };
    this.#macros.onchange = (): void => {
      project.macros = this.#macros.value === "book" ? "book" : "lean";
      this.#changed(0);
    };
    addEventListener("keydown", (event) => {
      const shortcuts: Record<string, string> = { Enter: "run", ".": "stop", s: "save", o: "open" };
      const button = (event.ctrlKey || event.metaKey) && shortcuts[event.key];
      if (!button) return;
      event.preventDefault();
      byId(button).click();
    });
    // Another window may have changed the files while this one was idle.
    const catchUp = (): void => {
      const files = project.restore()?.files;
      if (!this.#isStored || !files || JSON.stringify(files) === JSON.stringify(project.files)) return;
      project.files = files;
      this.show(false);
    };
    addEventListener("focus", catchUp);
    document.addEventListener("visibilitychange", catchUp);
    addEventListener("beforeunload", (event) => this.#isStored || event.preventDefault());
  }
}
