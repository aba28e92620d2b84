// murec as WebAssembly: JSON goes in, and JSON comes out.

import type { Question, Reply, Request } from "./protocol";

type Exports = { memory: WebAssembly.Memory; reserve(length: number): number; answer(): void };

/** An instance never gives memory back, so one that has grown past this is replaced. */
const ROOMY = 256 << 20;
const LIMIT = 3;

export class Core {
  #exports: Exports;
  #reply: string | undefined;
  #isBroken = false;

  constructor(module: WebAssembly.Module) {
    const page = {
      now: (): number => performance.now(),
      reply: (start: number, length: number): void => {
        this.#reply = new TextDecoder().decode(this.#bytes(start, length));
      },
    };
    this.#exports = new WebAssembly.Instance(module, { page }).exports as Exports;
  }

  get isSpent(): boolean {
    return this.#isBroken || this.#exports.memory.buffer.byteLength > ROOMY;
  }

  ask<Q extends Question>(request: Request<Q>): Reply<Q> {
    const bytes = new TextEncoder().encode(JSON.stringify(request));
    this.#reply = undefined;
    try {
      this.#bytes(this.#exports.reserve(bytes.length), bytes.length).set(bytes);
      this.#exports.answer();
    } catch (error) {
      // murec has replied if it knows why it ends. If not, the browser's own stack is the likely cause.
      this.#isBroken = true;
      const cause = error instanceof WebAssembly.RuntimeError ? error.message : "this is nested too deeply";
      this.#reply ??= JSON.stringify({ Err: { code: LIMIT, report: `stopped: ${cause} for the browser` } });
    }
    return JSON.parse(this.#reply ?? "");
  }

  /** WebAssembly passes an address as a signed number. */
  #bytes(start: number, length: number): Uint8Array {
    return new Uint8Array(this.#exports.memory.buffer, start >>> 0, length >>> 0);
  }
}
