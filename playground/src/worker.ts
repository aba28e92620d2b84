// Answers requests in order, away from the page.

import { Core } from "./core";
import { type Part, partFor, type Question, type Request } from "./protocol";

const cores = new Map<Part, Core>();

self.onmessage = ({
  data: [module, request],
}: MessageEvent<[WebAssembly.Module, Request<Question>]>): void => {
  const part = partFor(request.question.ask);
  const core = cores.get(part) ?? new Core(module);
  self.postMessage(core.ask(request));
  if (core.isSpent) cores.delete(part);
  else cores.set(part, core);
};
