// A worker that runs murec. It is stopped by ending it, which works whatever it is doing.

import { type Details, type Job, type Part, partFor, type Question, type Reply } from "./protocol";

/** The bundler puts in `worker.ts`, so that a new worker needs no network. */
declare const WORKER: string;
const SCRIPT = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));

export const STOPPED = { Err: { code: 3, report: "stopped" } };

const modules = new Map<Part, Promise<WebAssembly.Module>>();

async function compile(path: string): Promise<WebAssembly.Module> {
  const file = await fetch(path);
  if (!file.ok) throw new Error(`the host answers ${file.status}`);
  // Not every host gives the type that compiling a stream needs.
  if (file.headers.get("Content-Type") === "application/wasm") return WebAssembly.compileStreaming(file);
  return WebAssembly.compile(await file.arrayBuffer());
}

/** All workers share it. After a failure, the next question tries again. */
export function load(part: Part): Promise<WebAssembly.Module> {
  const module = modules.get(part) ?? compile(`${part}.wasm`);
  modules.set(part, module);
  module.catch(() => modules.get(part) === module && modules.delete(part));
  return module;
}

export class Engine {
  #worker: Worker | undefined;
  #waiting: ((reply: Reply<Question> | undefined) => void)[] = [];
  /** Keeps the questions in order while a module loads. */
  #posted = Promise.resolve();

  constructor(private readonly onChange: () => void = () => {}) {}

  get isBusy(): boolean {
    return this.#waiting.length > 0;
  }

  /** Gives `undefined` if the question is withdrawn. */
  ask<Q extends Question>(ask: Q, job: Job, details: Details<Q>): Promise<Reply<Q> | undefined> {
    this.#worker ??= this.#start();
    const [worker, part] = [this.#worker, partFor(ask)];
    this.#posted = this.#posted
      .then(async () => worker.postMessage([await load(part), { job, question: { ask, ...details } }]))
      .catch(({ message }) => {
        const report = `error: cannot load ${part}.wasm: ${message}`;
        if (worker === this.#worker) this.end({ Err: { code: 2, report } });
      });
    return new Promise((resolve) => {
      this.#waiting.push(resolve as (reply: unknown) => void);
      this.onChange();
    });
  }

  stop(): void {
    this.end(STOPPED);
  }

  withdraw(): void {
    this.end(undefined);
  }

  /** Ends the worker, and gives this reply to all who wait. */
  end(reply: Reply<Question> | undefined): void {
    if (!this.isBusy) return;
    this.#worker?.terminate();
    [this.#worker, this.#posted] = [undefined, Promise.resolve()];
    for (const resolve of this.#waiting.splice(0)) resolve(reply);
    this.onChange();
  }

  #start(): Worker {
    const worker = new Worker(SCRIPT);
    worker.onmessage = ({ data }): void => {
      if (worker !== this.#worker) return;
      this.#waiting.shift()?.(data);
      this.onChange();
    };
    worker.onerror = ({ message }): void => this.end({ Err: { code: 3, report: `stopped: ${message}` } });
    return worker;
  }
}
