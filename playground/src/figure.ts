// Sets murec's figures, such as `9.77 × 10^(1.2 × 10^30)`, as a book would.

import { type Child, h } from "./dom";

/** Raises what follows each `^`, and groups the digits of whole numbers. */
export function figure(text: string): Child[] {
  const [, before, group, digits, after] = /^(.*?)\^(?:\((.*?)\)|(\d+))(.*)$/.exec(text) ?? [];
  if (before !== undefined) {
    return [...figure(before), h("sup", {}, ...figure(group ?? digits ?? "")), ...figure(after ?? "")];
  }
  const grouped = text.replace(/(?<![\d.])\d{5,40}(?!\d)/g, (whole) => BigInt(whole).toLocaleString("en"));
  return [grouped.replace(/ [*×] /g, "\u00a0×\u00a0")];
}
