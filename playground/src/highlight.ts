// Colours words by their look alone, the same way in every notation.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { highlightCode, tags } from "@lezer/highlight";
import { h } from "./dom";

const WORD = /^[\p{L}_][\p{L}\p{N}_]*/u;
const LABEL = /^(\[\s*[\p{L}_][\p{L}\p{N}_]*\s*\](?=\s*[\p{L}#]|\s*$)|[\p{L}\p{N}_]+:(?!=))/u;
const KEYWORD =
  /^(use|export|assert|let|in|if|then|else|and|or|not|mod|lambda|label|goto|function|macro|program|end|halt|loop|while|do|begin|undefined)$/i;
const QUANTIFIER = /^(sum|prod|forall|exists|min|max)$/;
const VARIABLE_OF_S = /^(Y|[XZR]\d*)$/;

const language = StreamLanguage.define<{ previous: string; isInRemark: boolean }>({
  startState: () => ({ previous: "", isInRemark: false }),
  languageData: { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", '"'] } },
  token(stream, state) {
    if (stream.eatSpace()) return null;
    const [previous, isFirst] = [state.previous, stream.string.slice(0, stream.start).trim() === ""];
    state.previous = "";
    if (state.isInRemark || stream.match("<!--")) {
      state.isInRemark = !stream.match(/^.*?-->/);
      if (state.isInRemark) stream.skipToEnd();
      return "comment";
    }
    if (stream.match(isFirst ? /^(#|\/\/|;|%).*/ : /^(#|\/\/|;;).*/)) return "comment";
    if (stream.match(/^<\/?S-[\w-]+/)) return "keyword";
    if (stream.match(/^["“][^"”]*["”]/)) return "string";
    if (isFirst && stream.match(LABEL)) return "labelName";
    if (stream.match(/^\d+/)) return "number";
    if (stream.match(/^[ΣΠ∑∏∀∃μλ]/)) return "keyword";
    if (!stream.match(WORD)) return /[\s()[\],;:.]/.test(stream.next() ?? "") ? "punctuation" : "operator";
    const word = stream.current();
    state.previous = word.toLowerCase();
    if (previous === "goto") return "labelName";
    if (KEYWORD.test(word) || (QUANTIFIER.test(word) && stream.match(/^ +[\p{L}\d]/u, false)))
      return "keyword";
    if (stream.match(/^[[(]/, false) || previous === "macro" || previous === "function") return "macroName";
    return /^[A-Z][A-Z\d]*$/.test(word) && !VARIABLE_OF_S.test(word) ? "atom" : null;
  },
});

const style = HighlightStyle.define(
  (
    [
      "comment",
      "keyword",
      "string",
      "labelName",
      "number",
      "macroName",
      "atom",
      "operator",
      "punctuation",
    ] as const
  ).map((name) => ({ tag: tags[name], class: `is-${name}` })),
);

export const highlighting: Extension = [language, syntaxHighlighting(style)];

export function coloured(text: string): (Node | string)[] {
  const parts: (Node | string)[] = [];
  const put = (part: string, classes: string): unknown =>
    parts.push(classes ? h("span", { class: classes }, part) : part);
  highlightCode(text, language.parser.parse(text), style, put, () => parts.push("\n"));
  return parts;
}
