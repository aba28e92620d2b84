// A flame graph: each bar is as wide as its share of the steps, and lies under what it is pasted into.

import { fill, h } from "../dom";
import type { Flame, Range } from "../protocol";

const ROW = 25;
const [NARROWEST, NARROWEST_NAMED] = [0.003, 0.05];

function percentage(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function flameGraph(flames: Flame[], onPoint: (place: Range | null) => void): HTMLElement {
  const element = h("div", { class: "flames" });
  const children = flames.map((): number[] => []);
  for (const [index, { parent }] of flames.entries()) if (parent !== null) children[parent]?.push(index);

  function zoom(top: number): void {
    const [bars, whole] = [[] as HTMLElement[], flames[top]?.share || 1];
    let rows = 0;
    const put = (index: number, left: number, width: number, row: number): void => {
      const { name, kind, share, place } = flames[index] as Flame;
      const style = `left:${100 * left}%;width:${100 * width}%;top:${row * ROW}px`;
      const [title, point] = [`${name}: ${percentage(share)}`, (): void => onPoint(place)];
      const click = (): void => {
        zoom(index);
        element.querySelector<HTMLElement>("[aria-current]")?.focus();
      };
      const bar = {
        class: kind,
        style,
        title,
        click,
        pointerenter: point,
        focus: point,
        "aria-current": index === top && "true",
      };
      const label = [name, " ", h("span", {}, percentage(share))];
      bars.push(h("button", { ...bar, "aria-label": title }, ...(width < NARROWEST_NAMED ? [] : label)));
      rows = Math.max(rows, row + 1);
    };
    const descend = (index: number, left: number, row: number): void => {
      const width = (flames[index]?.share ?? 0) / whole;
      if (width < NARROWEST) return;
      put(index, left, width, row);
      let start = left;
      for (const child of children[index] ?? []) {
        descend(child, start, row + 1);
        start += (flames[child]?.share ?? 0) / whole;
      }
    };
    const above: number[] = [];
    for (let at = flames[top]?.parent; typeof at === "number"; at = flames[at]?.parent) above.unshift(at);
    for (const [row, index] of above.entries()) put(index, 0, 1, row);
    descend(top, 0, above.length);
    element.style.height = `${rows * ROW}px`;
    fill(element, ...bars);
  }

  zoom(0);
  return element;
}
