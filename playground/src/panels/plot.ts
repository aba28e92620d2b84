// Steps against one input. Counts come as logarithms, since they outgrow any float.

import { type Child, h, svg } from "../dom";
import type { Point } from "../protocol";

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [210, 56, 16, 12, 36];
/** Counts that span more powers of ten than this get a logarithmic scale. */
const LINEAR_SPAN = 4;

/** Round numbers from 0 to at least `most`. */
function ticks(most: number): number[] {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(most / 4)));
  const gap = power * ([1, 2, 5].find((factor) => factor * power * 5 >= most) ?? 10);
  return Array.from({ length: Math.max(1, Math.ceil(most / gap)) + 1 }, (_, index) => index * gap);
}

function brief(number: number): string {
  if (number >= 1e15) return number.toExponential(1).replace("+", "");
  return number.toLocaleString("en", { notation: "compact", maximumFractionDigits: 1 });
}

export function plot(points: Point[], input: string, width: number): Child[] {
  const known = points.flatMap(({ x, count }) =>
    count ? [{ x, count, log: count.log10 ?? -Infinity }] : [],
  );
  const missing =
    points.length > known.length &&
    `There is no count for ${input} = ${points.flatMap(({ x, count }) => (count ? [] : [x])).join(", ")}: it has no value there, or ran into a limit.`;
  if (known.length === 0) return [h("p", { class: "note" }, "No input gave a count.")];
  const logs = known.map(({ log }) => log).filter(Number.isFinite);
  const isLogarithmic = Math.max(...logs) - Math.min(...logs) > LINEAR_SPAN || Math.max(...logs) > 300;
  const height = (log: number): number => (isLogarithmic ? Math.max(0, log) : 10 ** log);
  const across = ticks(Math.max(1, ...known.map(({ x }) => x)));
  const up = ticks(Math.max(1, ...known.map(({ log }) => height(log))) * (1 - 1e-9));
  const xOf = (x: number): number => LEFT + ((width - LEFT - RIGHT) * x) / (across.at(-1) ?? 1);
  const yOf = (y: number): number => HEIGHT - BOTTOM - ((HEIGHT - TOP - BOTTOM) * y) / (up.at(-1) ?? 1);
  const label = (y: number): Child[] =>
    isLogarithmic ? ["10", svg("tspan", { dy: -5, "font-size": 9 }, brief(y))] : [brief(y)];
  const spots = known.map((point) => ({ ...point, cx: xOf(point.x), cy: yOf(height(point.log)) }));
  const picture = svg(
    "svg",
    { class: "plot", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": `Steps against ${input}` },
    ...up.map((y) => svg("line", { x1: LEFT, x2: width - RIGHT, y1: yOf(y), y2: yOf(y) })),
    ...up.map((y) => svg("text", { x: LEFT - 8, y: yOf(y) + 4, "text-anchor": "end" }, ...label(y))),
    ...across.map((x) =>
      svg("text", { x: xOf(x), y: HEIGHT - BOTTOM + 17, "text-anchor": "middle" }, brief(x)),
    ),
    svg("text", { x: (width + LEFT - RIGHT) / 2, y: HEIGHT - 3, "text-anchor": "middle" }, input),
    svg("polyline", { points: spots.map(({ cx, cy }) => `${cx},${cy}`).join(" ") }),
    ...spots.map(({ cx, cy, x, count }) =>
      svg("circle", { cx, cy, r: 3.5 }, svg("title", {}, `${input} = ${x}: ${count.brief} steps`)),
    ),
  );
  return [picture, missing && h("p", { class: "note" }, missing)];
}
