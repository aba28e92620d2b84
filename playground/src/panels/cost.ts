// What a computation costs in steps of pure S, and what the universal program pays for the same.

import { abridged, type Child, copyButton, failure, fill, h, offer, waiting } from "../dom";
import { figure } from "../figure";
import { coloured } from "../highlight";
import type { Cost, Steps } from "../protocol";
import { flameGraph } from "./flames";
import { answer, type Context, field, type Panel, section } from "./panel";
import { plot } from "./plot";

const LIMITS = new Map([
  ["1 minute", 60],
  ["10 minutes", 600],
  ["none", null],
]);
/** Every question first gets this many seconds, so that a slow one does not hold up the rest. */
const GLANCE = 2;

function headline(steps: Steps): Child[] {
  const line = (before: string, count: string, after = " steps"): HTMLElement =>
    h("p", { class: "figure" }, h("small", {}, before), ...figure(count), h("small", {}, after));
  if ("least" in steps) {
    if (!steps.most) return [line("at least ", steps.least)];
    return [line("at least ", steps.least, ""), line("at most ", steps.most)];
  }
  const { about, exact } = steps;
  if (exact === about) return [line("", about, about === "1" ? " step" : " steps")];
  const digits = exact && h("p", { class: "digits" }, `exactly ${abridged(exact, 60)}`);
  return [exact && copyButton("Count", exact), line("", about), digits];
}

function summary({ steps, facts }: Cost): Child[] {
  const fact = ([name, text, brief]: Cost["facts"][number]): Child[] => [
    h("dt", {}, name),
    h("dd", {}, ...(name === "value" ? [abridged(brief ?? text, 80)] : figure(brief ?? text))),
  ];
  return [...(steps ? headline(steps) : []), h("dl", {}, ...facts.flatMap(fact))];
}

export function costPanel({ project, editor, engine, parameters, changed }: Context): Panel {
  const places = [h("div"), h("div"), h("div"), h("div"), h("div"), h("div")] as const;
  const [own, universal, flames, chart, formula, universalFlames] = places;
  const [limit, varied] = [h("select", { change: changed }), h("select", { change: changed })];
  const variedField = field("Plot against", varied);
  offer(limit, [...LIMITS.keys()]);
  const cards = [section("This program", own), section("The universal program, running it", universal)];
  const element = h(
    "div",
    { class: "cost" },
    h("div", { class: "toolbar" }, field("Time limit", limit), variedField),
    h("div", { class: "cards" }, ...cards),
    section("Where the steps go", flames),
    section("Steps against input", chart),
    section("Formula for all inputs", formula),
    section("Where the universal program's steps go", universalFlames),
  );

  async function update(): Promise<void> {
    const [glance, patient] = [project.job(GLANCE), project.job(LIMITS.get(limit.value))];
    offer(varied, parameters());
    variedField.hidden = parameters().length < 2;
    for (const place of places) fill(place);
    const position = Math.max(0, varied.selectedIndex);
    const questions: (() => Promise<boolean>)[] = [];
    const count = (question: "cost" | "universal", job = glance): Promise<boolean> => {
      const [card, picture] = question === "cost" ? [own, flames] : [universal, universalFlames];
      const show = (cost: Cost): Child[] => {
        fill(picture, cost.flames.length > 0 && flameGraph(cost.flames, (range) => editor.mark(range)));
        const goesOn = cost.needsTime && job === glance;
        if (goesOn) questions.push(() => count(question, patient));
        return [...summary(cost), goesOn ? waiting("Counting on…") : cost.failure && failure(cost.failure)];
      };
      return answer(engine, card, [question, job, {}], show, job === patient);
    };
    const showFormula = (text: string): Child[] => [
      h("pre", { class: "code", tabindex: 0 }, ...coloured(abridged(text.trimEnd(), 20_000))),
    ];
    questions.push(
      () => count("cost"),
      async () =>
        parameters().length === 0 ||
        answer(engine, chart, ["plot", glance, { position }], (points) =>
          plot(points, varied.value, element.clientWidth - 32),
        ),
      () => count("universal"),
      () => answer(engine, formula, ["formula", glance, {}], showFormula),
    );
    for (const ask of questions) if (!(await ask())) break;
  }

  return { title: "Cost", element, update };
}
