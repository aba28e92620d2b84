// The flow graph of one function of macro S.

import { graphlib, layout } from "@dagrejs/dagre";
import { fill, h, offer, svg } from "../dom";
import type { Editor } from "../editor";
import { coloured } from "../highlight";
import { tint } from "../marks";
import type { Block, Graph } from "../protocol";
import { answer, type Context, field, type Panel } from "./panel";

/** Laying out more would hold up the page. */
const MAX_BLOCKS = 150;
/** In pixels, as in the style sheet. */
const [CHARACTER, LINE, PADDING] = [7.5, 20, 6];

type Spot = { x: number; y: number };

/** A line through the ends, which rounds each corner between them. */
function curve(points: Spot[]): string {
  const segment = ({ x, y }: Spot, index: number): string => {
    const next = points[index + 1];
    if (index === 0 || !next) return `${index ? "L" : "M"}${x} ${y}`;
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  };
  return points.map(segment).join("");
}

/** From a block's foot back to its head, reaching out to `far`. The layout leaves room for it, but draws it wrongly. */
function loop(
  { x = 0, y = 0, width, height }: Partial<Spot> & { width: number; height: number },
  far = 0,
): string {
  const [side, reach] = [x + width / 2, height / 2 - 8];
  const bend = side + Math.max(24, far - side) / 0.75;
  return `M${side} ${y + reach}C${bend} ${y + reach + 12} ${bend} ${y - reach - 12} ${side} ${y - reach}`;
}

function size({ lines }: Block): { width: number; height: number } {
  const longest = lines.reduce((most, line) => Math.max(most, line.text.length), 0);
  return { width: longest * CHARACTER + 26, height: lines.length * LINE + 2 * PADDING + 2 };
}

function draw({ name, blocks }: Graph, editor: Editor): HTMLElement {
  if (blocks.length > MAX_BLOCKS) {
    return h(
      "p",
      { class: "note" },
      `${blocks.length} blocks are too many to draw here. Try murec emit dot.`,
    );
  }
  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ nodesep: 36, ranksep: 30, marginx: 24, marginy: 20 });
  for (const [index, block] of blocks.entries()) {
    graph.setNode(`${index}`, size(block));
    for (const { to, label } of block.edges) {
      const room = label || to === index ? { width: 26, height: 14, labelpos: "c" } : {};
      graph.setEdge(`${index}`, `${to}`, room, label || "on");
    }
  }
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  const arrows = graph.edges().flatMap((edge) => {
    const { points = [], x, y } = graph.edge(edge);
    const d = edge.v === edge.w ? loop(graph.node(edge.v), x) : curve(points);
    const line = svg("path", { class: `edge ${edge.name}`, d, "marker-end": "url(#arrow)" });
    return edge.name === "on" ? [line] : [line, svg("text", { class: `${edge.name}`, x, y }, edge.name)];
  });
  const boxes = blocks.map(({ lines }, index) => {
    const { x, y, width, height } = graph.node(`${index}`);
    const rows = lines.map(({ text, place }) =>
      h(
        "div",
        { class: place ? tint(place.start.line) : "", pointerenter: () => editor.mark(place) },
        ...coloured(text),
      ),
    );
    const style = `left:${x - width / 2}px;top:${y - height / 2}px;width:${width}px;height:${height}px`;
    return h(
      "div",
      { class: index === 0 || index === blocks.length - 1 ? "block end" : "block", style },
      ...rows,
    );
  });
  editor.tint(blocks.flatMap(({ lines }) => lines.flatMap(({ place }) => (place ? [place.start.line] : []))));
  const picture = { class: "picture", role: "figure", "aria-label": `The flow graph of ${name}` };
  return h("div", picture, svg("svg", { width, height }, ...arrows), ...boxes);
}

export function graphPanel({ project, editor, engine }: Context): Panel {
  let graphs: Graph[] = [];
  const canvas = h("div", { class: "canvas", tabindex: 0 });
  const chosen = (): HTMLElement | undefined => {
    const graph = graphs[choice.selectedIndex];
    return graph && draw(graph, editor);
  };
  const choice: HTMLSelectElement = h("select", { change: () => fill(canvas, chosen()) });
  return {
    title: "Graph",
    element: h("div", { class: "graph" }, h("div", { class: "toolbar" }, field("Function", choice)), canvas),
    async update() {
      await answer(engine, canvas, ["graph", project.job(), {}], (found) => {
        graphs = found;
        offer(
          choice,
          graphs.map((graph) => graph.name),
        );
        return [chosen()];
      });
    },
  };
}
