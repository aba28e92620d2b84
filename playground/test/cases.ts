// The tables of `tests/conformance/`.

import { ok } from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import type { Source } from "../src/protocol";

export const FOLDER = "../tests/conformance";

export const sources: Source[] = readdirSync(FOLDER)
  .filter((name) => /\.(rec|s)$/.test(name))
  .map((name) => ({ name, text: readFileSync(`${FOLDER}/${name}`, "utf8") }));

export function rows(table: string): string[][] {
  const lines = readFileSync(`${FOLDER}/${table}`, "utf8").split("\n");
  const found = lines.filter((line) => line && !line.startsWith("#")).map((line) => line.split("\t"));
  ok(found.length > 0, `${table} has no rows`);
  return found;
}

export const cases = rows("cases.tsv").map(([main = "", entry = "-", outcome = "", ...inputs]) => ({
  main,
  entry: entry === "-" ? null : entry,
  outcome,
  inputs: inputs.join(" "),
}));
