// Runs the program, and shows its outcome.

import { abridged, byId, copyButton, failure, fill, h, waiting } from "./dom";
import type { Engine } from "./engine";
import type { Job, Reply } from "./protocol";

/** After this many milliseconds, a second worker tries pure S, for so many seconds. */
const [PATIENCE, SEARCH] = [1500, 10];
const NO_VALUE = 1;

export class Runner {
  #result = byId("result");

  constructor(
    private readonly interpreter: Engine,
    private readonly summariser: Engine,
  ) {}

  clear(): void {
    this.interpreter.withdraw();
    this.#result.classList.remove("stale");
    fill(this.#result, h("p", { class: "note" }, "Press Run, or Ctrl+Enter."));
  }

  markStale(): void {
    this.#result.classList.add("stale");
  }

  async run(job: Job): Promise<void> {
    this.clear();
    fill(this.#result, waiting("Running…"));
    const started = performance.now();
    const slow = setTimeout(async () => {
      const reply = await this.summariser.ask("summarise", { ...job, macros: "lean", seconds: SEARCH }, {});
      if (reply && ("Ok" in reply || reply.Err.code === NO_VALUE)) this.interpreter.end(reply);
    }, PATIENCE);
    const reply = await this.interpreter.ask("run", job, {});
    clearTimeout(slow);
    this.summariser.withdraw();
    if (!reply) return;
    this.#show(reply, performance.now() - started);
    performance.mark("result");
  }

  #show(reply: Reply<"run">, time: number): void {
    if ("Err" in reply) {
      fill(this.#result, failure(reply.Err));
      return;
    }
    const taken = time < 1000 ? `${Math.ceil(time)} ms` : `${(time / 1000).toFixed(1)} s`;
    const value = h(
      "output",
      { tabindex: 0, class: reply.Ok.length > 60 && "long" },
      abridged(reply.Ok, 20_000),
    );
    const aside = h("span", { class: "aside" }, taken);
    fill(this.#result, h("div", { class: "value" }, value, aside, copyButton("Value", reply.Ok)));
  }
}
