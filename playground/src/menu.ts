// The menu of examples, by group.

import { byId, fill, h } from "./dom";
import type { Example } from "./project";

export function offerExamples(examples: Example[], onChoice: (example: Example) => void): void {
  const menu = byId("examples");
  const item = (example: Example): HTMLElement => {
    const click = (): void => {
      menu.hidePopover();
      onChoice(example);
    };
    return h("button", { click }, h("code", {}, example.name), " ", h("span", {}, example.title));
  };
  const group = (title: string): HTMLElement =>
    h("section", {}, h("h2", {}, title), ...examples.filter(({ group }) => group === title).map(item));
  fill(menu, ...Array.from(new Set(examples.map((example) => example.group)), group));

  const items = Array.from(menu.querySelectorAll("button"));
  items[0]?.setAttribute("autofocus", "");
  menu.onkeydown = (event): void => {
    const turn = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!turn) return;
    event.preventDefault();
    items.at((items.indexOf(event.target as HTMLButtonElement) + turn) % items.length)?.focus();
  };
}
