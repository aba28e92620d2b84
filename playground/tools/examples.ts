// The menu of examples. Each file of `examples/` gives its title in its first line, and its inputs in a command.

import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Example } from "../src/project";

const GROUPS = [
  "Recursive definitions",
  "Davis's S",
  "Other machines",
  "Libraries",
  "Data for the libraries",
] as const;

function group(name: string, text: string, isData: boolean): (typeof GROUPS)[number] {
  if (isData) return GROUPS[4];
  if (name.endsWith(".rec")) return GROUPS[/^use \w/m.test(text) ? 3 : 0];
  return GROUPS[name.endsWith(".s") ? 1 : 2];
}

function example(name: string, text: string): Example[] {
  const commands = Array.from(text.matchAll(/murec (run|cost|compare) (\S+)(.*?)(?:-->)?$/gm));
  const [, verb, program = "", rest] = commands.find(([, verb]) => verb === "run") ?? commands[0] ?? [];
  // A file that shows no command is data for another.
  if (rest === undefined) return [];
  const [inputs = "", ...options] = rest.split(" --");
  const option = (flag: string): string | undefined =>
    options.find((one) => one.startsWith(`${flag} `))?.split(" ")[1];
  const compared = [commands[0]?.[2], option("against")].map((path) => basename(path ?? ""));
  const reader = verb === "run" && basename(program) !== name ? basename(program) : null;
  const first =
    /^(?:#|%|;+|\/\/|<!--)\s*(.*?)(?:[.;] |(?<!^%[^:]*): |\.?\s*(?:-->)?$)/m.exec(text)?.[1] ?? "";
  return [
    {
      name,
      text,
      title: first,
      group: group(name, text, reader !== null),
      reader,
      inputs: inputs.replace(/['"]/g, "").replaceAll("@examples/data/", "@").trim(),
      entry: option("entry") ?? null,
      reference: compared.find((other) => other && other !== name && !reader) ?? null,
    },
  ];
}

export function examples(folder: string): Example[] {
  const files = [folder, join(folder, "data")].flatMap((path) => readdirSync(path, { withFileTypes: true }));
  const all = files
    .filter((entry) => entry.isFile())
    .flatMap(({ name, parentPath }) => example(name, readFileSync(join(parentPath, name), "utf8")));
  return GROUPS.flatMap((label) => all.filter(({ group }) => group === label));
}
