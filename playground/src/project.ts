// The person's files: kept in the browser, and carried by links.

import type { Job, Source } from "./protocol";

export type File = Source & { inputs: string; entry: string | null };
/** An example of data has a `reader`: the program that its inputs are for. */
export type Example = File & {
  title: string;
  group: string;
  reference: string | null;
  reader: string | null;
};
export type Saved = { files: File[]; main: string; macros: Job["macros"]; reference: string; panel: string };

const KEY = "murec";
/** The size of a file, or of all that a link holds. Browsers store about five million characters. */
export const MAX_BYTES = 2 << 20;

/** Stored and linked text may be anything. */
function parse(json: string): Saved {
  const { files, main, macros, reference, panel } = JSON.parse(json);
  const text = (value: unknown): string => (typeof value === "string" ? value : "");
  const file = (given: Record<string, unknown>): File => ({
    name: text(given.name) || "untitled",
    text: text(given.text).replace(/\r\n?/g, "\n"),
    inputs: text(given.inputs),
    entry: text(given.entry) || null,
  });
  if (files.length === 0) throw new Error("no files");
  return {
    files: files.map(file),
    main: text(main),
    macros: macros === "book" ? "book" : "lean",
    reference: text(reference),
    panel: text(panel),
  };
}

export class Project {
  files: File[] = [];
  main = "";
  macros: Job["macros"] = "lean";
  reference = "";
  panel = "";

  constructor(readonly examples: Example[]) {}

  get active(): File {
    return this.find(this.main) ?? (this.files[0] as File);
  }

  find(name: string): File | undefined {
    return this.files.find((file) => file.name === name);
  }

  /** The examples can be used, and compared with, as if they were open. */
  job(seconds: number | null = null): Job {
    const { name, entry, inputs } = this.active;
    const sources = [...this.files, ...this.examples.filter((example) => !this.find(example.name))];
    const files = sources.map(({ name, text }) => ({ name, text }));
    return { files, main: name, entry, inputs, macros: this.macros, seconds };
  }

  /** Whether closing it would lose nothing. */
  isPristine({ name, text }: File): boolean {
    return (
      text.trim() === "" || this.examples.some((example) => example.name === name && example.text === text)
    );
  }

  freeName(name: string): string {
    let free = name;
    for (let count = 2; this.find(free); count++) free = name.replace(/(\.[^.]*)?$/, `-${count}$1`);
    return free;
  }

  /** Other work of the same name is moved aside, since files find each other by name. Gives its new name. */
  add({ name, text, inputs, entry }: File): string | undefined {
    const old = this.find(name);
    this.main = name;
    if (old && (old.text === text || this.isPristine(old))) {
      Object.assign(old, { text, inputs: inputs || old.inputs, entry });
      return undefined;
    }
    if (old) old.name = this.freeName(name);
    this.files.push({ name, text, inputs, entry });
    return old?.name;
  }

  close(file: File): void {
    this.files = this.files.filter((other) => other !== file);
    if (this.files.length === 0) this.add({ name: "untitled", text: "", inputs: "", entry: null });
  }

  restore(): Saved | undefined {
    try {
      return parse(localStorage.getItem(KEY) ?? "");
    } catch {
      return undefined;
    }
  }

  /** Whether the browser took it. */
  store(): boolean {
    try {
      localStorage.setItem(KEY, this.#json(this.files));
      return true;
    } catch {
      return false;
    }
  }

  /** What follows the `#` of a link to the files `names`. */
  async link(names: string[]): Promise<string> {
    const json = this.#json(this.files.filter((file) => [this.reference, ...names].includes(file.name)));
    const packed = new Blob([json]).stream().pipeThrough(new CompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
    const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  }

  #json(files: File[]): string {
    const { macros, reference, panel } = this;
    return JSON.stringify({ files, main: this.active.name, macros, reference, panel } satisfies Saved);
  }
}

/** Throws if the link is damaged or holds too much. */
export async function followLink(link: string): Promise<Saved> {
  const bytes = Uint8Array.from(atob(link.replaceAll("-", "+").replaceAll("_", "/")), (one) =>
    one.charCodeAt(0),
  );
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller): void {
      size += chunk.length;
      if (size > 2 * MAX_BYTES) throw new Error("too large");
      controller.enqueue(chunk);
    },
  });
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return parse(await new Response(stream.pipeThrough(bounded)).text());
}
