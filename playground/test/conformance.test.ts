// The conformance cases, on murec's core as WebAssembly under node.

import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Core } from "../src/core";
import {
  type Answer,
  type Details,
  type Job,
  type Part,
  partFor,
  type Question,
  type Reply,
} from "../src/protocol";
import { examples } from "../tools/examples";
import { cases, rows, sources } from "./cases";

const compiled = (part: Part): WebAssembly.Module =>
  new WebAssembly.Module(readFileSync(`dist/${part}.wasm`));
const modules = { basic: compiled("basic"), counting: compiled("counting") };
const shipped = examples("../examples");

function ask<Q extends Question>(question: Q, given: Partial<Job>, details: Details<Q>): Reply<Q> {
  const core = new Core(modules[partFor(question)]);
  const job: Job = {
    files: sources,
    main: "",
    entry: null,
    inputs: "",
    macros: "lean",
    seconds: 60,
    ...given,
  };
  return core.ask({ job, question: { ask: question, ...details } });
}

function answer<Q extends Question>(question: Q, job: Partial<Job>, details: Details<Q>): Answer<Q> {
  const reply = ask(question, job, details);
  if ("Err" in reply) throw new Error(`${job.main} ${job.inputs}: ${reply.Err.report}`);
  return reply.Ok;
}

function refusal(text: string, inputs = "", question: "run" | "pure" = "run"): string {
  const reply = ask(question, { files: [{ name: "f.rec", text }], main: "f.rec", inputs }, {});
  return "Err" in reply ? `${reply.Err.code} ${reply.Err.report}` : "none";
}

const valueIn = ({ facts }: Answer<"cost">): string | undefined =>
  facts.find(([name]) => name === "value")?.[1];

function counted({ steps }: Answer<"cost">): { about: string; exact: string | null } {
  ok(steps && "about" in steps, `only ${JSON.stringify(steps)}`);
  return steps;
}

test("every case has its outcome", () => {
  for (const { outcome, ...job } of cases) {
    const reply = ask("run", job, {});
    const found = "Ok" in reply ? reply.Ok : reply.Err.report.split(":")[0];
    strictEqual(found, outcome, JSON.stringify(job));
  }
});

test("every cost is exact", () => {
  for (const [main = "", value, steps, ...inputs] of rows("costs.tsv")) {
    const cost = answer("cost", { main, inputs: inputs.join(" ") }, {});
    deepStrictEqual([valueIn(cost), counted(cost).exact], [value, steps], `${main} ${inputs}`);
  }
});

test("the universal program's counts are right, however large", () => {
  for (const [main = "", value, residue = "", logarithm = "", ...inputs] of rows("huge.tsv")) {
    const cost = answer("universal", { main, inputs: inputs.join(" ") }, {});
    const [{ about, exact }, [power, fraction]] = [counted(cost), logarithm.split(".")];
    const expected = `${(10 ** Number(`0.${fraction}`)).toFixed(2)} × 10^${power}`;
    if (!expected.startsWith("10.00")) strictEqual(about, expected, main);
    strictEqual(valueIn(cost), value, main);
    if (Number(power) < 1e6) strictEqual(BigInt(exact ?? "") % (2n ** 61n - 1n), BigInt(residue), main);
  }
});

test("every program has its number", () => {
  for (const [main = "", ...expected] of rows("numbers.tsv")) {
    const { factored, decimal } = answer("number", { main }, {});
    deepStrictEqual([factored, decimal], expected);
  }
});

test("the menu has an example of every notation and library", () => {
  const libraries = answer(
    "complete",
    { files: [{ name: "f.rec", text: "use " }], main: "f.rec" },
    { position: { line: 0, character: 4 } },
  );
  const isShown = ({ word }: { word: string }): boolean =>
    shipped.some(({ text }) => text.includes(`\nuse ${word}\n`));
  deepStrictEqual(
    libraries.filter((library) => !isShown(library)),
    [],
  );
  const endings = [
    /\.rec$/,
    /\.s$/,
    /\.urm$/,
    /\.(rm|reg)$/,
    /\.(loop|while|goto)$/,
    /\.xml$/,
    /\.fractran$/,
    /\.p$/,
    /\.pl$/,
    /\.hl$/,
    /\.sato$/,
  ];
  deepStrictEqual(
    endings.filter((ending) => !shipped.some(({ name }) => ending.test(name))),
    [],
  );
});

test("every example runs on its inputs", () => {
  for (const { name, title, inputs, entry, reader } of shipped) {
    match(title, /\w/, name);
    match(answer("run", { files: shipped, main: reader ?? name, inputs, entry }, {}), /^[\dA-Z(]/);
  }
});

test("limits give murec's own messages", () => {
  match(
    refusal("f(x) = 1 + f(x + 1)", "0"),
    /^3 stopped: the recursion is too deep for the memory limit of 512M/,
  );
  match(refusal("f[x] <- f[list[x, x, x, x, x, x, x, x]]", "A"), /^3 stopped: the memory limit of 512M/);
  match(refusal("f(x) = 2 ^ 2 ^ x", "40"), /^3 stopped: a number would have more than/);
  match(refusal(`f(x) = ${"(".repeat(1900)}x${")".repeat(1900)}`, "0"), /^3 error: .*limit of \d+/);
});

test("forms may nest up to the limit", () => {
  for (const [open, close] of [
    ["s(", ")"],
    ["[x -> ", ", T -> 0]"],
    ["let y = x in ", ""],
  ] as const) {
    const text = `f(x) = ${open.repeat(195)}x${close.repeat(195)}`;
    deepStrictEqual([refusal(text, "1"), refusal(text, "1", "pure")], ["none", "none"]);
  }
});
