// The ways in which files come and go: tabs, examples, the disk and links.

import { byId, copy, download, fill, h, icon, toast } from "./dom";
import type { Engine } from "./engine";
import { offerExamples } from "./menu";
import { type Example, type File, followLink, MAX_BYTES, type Project } from "./project";

export class Files {
  constructor(
    private readonly project: Project,
    private readonly engine: Engine,
    /** Called when another file has become the active one. */
    private readonly onSwitch: (runs: boolean) => void,
  ) {
    const picker = byId<HTMLInputElement>("picker");
    picker.onchange = async (): Promise<void> => {
      await this.#open(picker.files);
      picker.value = "";
    };
    byId("open").onclick = (): void => picker.click();
    byId("save").onclick = (): void => download(project.active.name, project.active.text);
    byId("rename").onclick = (): void => this.#rename();
    byId("new").onclick = (): void => {
      project.add({ name: project.freeName("untitled"), text: "", inputs: "", entry: null });
      onSwitch(false);
    };
    addEventListener(
      "dragover",
      (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
    );
    addEventListener("drop", (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      void this.#open(event.dataTransfer.files);
    });
    addEventListener("hashchange", async () => (await this.follow()) && onSwitch(true));
    offerExamples(project.examples, (example) => this.#show(example));
  }

  showTabs(): void {
    const tab = (file: File): HTMLElement => {
      const isActive = file === this.project.active;
      const choose = (): void => {
        this.project.main = file.name;
        this.onSwitch(false);
        byId("files").querySelector<HTMLElement>("[aria-current]")?.focus();
      };
      const close = {
        class: "quiet",
        "aria-label": `Close ${file.name}`,
        click: (): void => this.#close(file),
      };
      const name = h("button", { "aria-current": isActive && "true", click: choose }, file.name);
      return h("li", {}, name, h("button", close, icon("close")));
    };
    const list = byId("files");
    fill(list, ...this.project.files.map(tab));
    list.scrollLeft = list.querySelector<HTMLElement>("li:has([aria-current])")?.offsetLeft ?? 0;
  }

  /** Takes in what the address holds, if it holds anything. */
  async follow(): Promise<boolean> {
    const link = location.hash.slice(1);
    if (!link) return false;
    try {
      const { files, ...settings } = await followLink(link);
      for (const file of files) this.#add(file);
      Object.assign(this.project, settings);
      // Otherwise a reload would bring the linked text back over the work done since.
      history.replaceState(null, "", location.pathname + location.search);
      return true;
    } catch {
      toast("This link is damaged, or cut short.");
      return false;
    }
  }

  async share(): Promise<void> {
    const reply = await this.engine.ask("check", this.project.job(), {});
    const names = reply && "Ok" in reply ? reply.Ok.files : [this.project.active.name];
    const link = new URL(`#${await this.project.link(names)}`, location.href).href;
    if (await copy(link)) toast("Link copied. It holds the program and its inputs.");
    else prompt("This link holds the program and its inputs:", link);
  }

  #add(file: File): void {
    const moved = this.project.add(file);
    if (moved) toast(`Your own ${file.name} is now ${moved}.`);
  }

  async #open(chosen: FileList | null): Promise<void> {
    for (const file of Array.from(chosen ?? [])) {
      const buffer = file.size <= MAX_BYTES && (await file.arrayBuffer().catch(() => undefined));
      if (!buffer) {
        toast(`cannot read ${file.name}: the playground takes files of up to ${MAX_BYTES >> 20} MiB`);
        continue;
      }
      const details = { name: file.name, bytes: Array.from(new Uint8Array(buffer)) };
      const reply = await this.engine.ask("decode", this.project.job(), details);
      if (reply && "Ok" in reply) this.#add({ name: file.name, text: reply.Ok, inputs: "", entry: null });
      else if (reply) toast(reply.Err.report);
    }
    this.onSwitch(false);
  }

  #close(file: File): void {
    if (
      !this.project.isPristine(file) &&
      !confirm(`Close ${file.name}? Unless you have saved it, it is lost.`)
    )
      return;
    this.project.close(file);
    this.onSwitch(false);
  }

  #rename(): void {
    const file = this.project.active;
    const name = prompt(
      "The ending of the name chooses the notation. Without one, the text tells.",
      file.name,
    )?.trim();
    if (!name || name === file.name) return;
    file.name = this.project.main = this.project.freeName(name);
    this.onSwitch(false);
  }

  #show(example: Example): void {
    const { project } = this;
    // Examples that were only looked at give way to the next.
    project.files = project.files.filter((file) => !project.isPristine(file));
    this.#add(example.reader ? { ...example, inputs: "", entry: null } : example);
    const reader = project.examples.find(({ name }) => name === example.reader);
    if (reader) this.#add({ ...reader, inputs: example.inputs, entry: example.entry });
    project.reference = example.reference ?? "";
    this.onSwitch(true);
  }
}
