// Makes elements. Text only ever becomes text nodes, so nothing from a file or a link is read as markup.

import type { Failure } from "./protocol";

export type Child = Node | string | null | undefined | false;
type Attributes = Record<string, string | number | boolean | ((event: Event) => void)>;

function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/** An attribute that is a function listens to the event of that name. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function byId<E extends HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

export function icon(name: string): SVGElement {
  return svg("svg", { class: "icon", "aria-hidden": "true" }, svg("use", { href: `#icon-${name}` }));
}

/** Keeps the choice if it is still there, unless `chosen` is given. */
export function offer(select: HTMLSelectElement, choices: string[], chosen = select.value): void {
  fill(
    select,
    ...choices.map((choice) => h("option", { value: choice, selected: choice === chosen }, choice)),
  );
}

export function failure({ code, report }: Failure): HTMLElement {
  return h("pre", { class: `failure code-${code}`, tabindex: 0 }, report.trimEnd());
}

/** Sets what stands between backquotes as code. */
export function prose(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part));
}

export function waiting(what: string): HTMLElement {
  return h("p", { class: "waiting" }, what);
}

export function table(heads: string[], rows: HTMLElement[]): HTMLElement {
  const head = h("tr", {}, ...heads.map((text) => h("th", { scope: "col" }, text)));
  return h("table", {}, h("thead", {}, head), h("tbody", {}, ...rows));
}

/** A browser is slow to lay out a very long text, so its middle is left out. */
export function abridged(text: string, length: number): string {
  if (text.length <= length) return text;
  const gap = length < 1000 ? "…" : `… ${(text.length - length).toLocaleString("en")} more characters …`;
  return `${text.slice(0, length / 2)} ${gap} ${text.slice(-length / 2)}`;
}

let toastTimer: number | undefined;

export function toast(message: string): void {
  byId("toast").textContent = message;
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => fill(byId("toast")), 6000);
}

/** Whether it was copied: only a secure page has a clipboard. */
export async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function copyButton(what: string, text: string): HTMLElement {
  const click = async (): Promise<void> =>
    (await copy(text)) ? toast(`${what} copied.`) : download(`${what.toLowerCase()}.txt`, text);
  const label = `Copy the ${what.toLowerCase()}`;
  return h("button", { class: "quiet", title: label, "aria-label": label, click }, icon("copy"));
}
