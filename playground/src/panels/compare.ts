// Sets the program beside a reference.

import { type Child, fill, h, prose, table, waiting } from "../dom";
import type { Comparison } from "../protocol";
import { answer, type Context, field, type Panel } from "./panel";

/** A first, quick comparison often settles the matter. */
const GLANCE = { samples: 20, seconds: 0.05 };

const TONES: Partial<Record<Comparison["grade"], string>> = {
  proved: "good",
  agrees: "good",
  undecided: "open",
};

function show({ grade, message, rows, costs, costInput }: Comparison, names: string[]): Child[] {
  const tone = TONES[grade] ?? "bad";
  const row = ({ cells, decides }: Comparison["rows"][number]): HTMLElement =>
    h("tr", { class: decides && tone }, ...cells.map((text) => h("td", {}, text)));
  const cost = (title: string, figures: (string | number | null)[]): HTMLElement =>
    h("tr", {}, h("th", { scope: "row" }, title), ...figures.map((one) => h("td", {}, `${one ?? "–"}`)));
  const sizes = [
    cost(
      "instructions",
      costs.map((one) => one.instructions),
    ),
  ];
  if (costInput !== null)
    sizes.push(
      cost(
        `steps on ${costInput}`,
        costs.map((one) => one.steps),
      ),
    );
  return [
    h("p", { class: `verdict ${tone}`, role: "status" }, h("strong", {}, grade), ...prose(message)),
    rows.length > 0 && table(["Inputs", ...names], rows.map(row)),
    table(["Pure S", ...names], sizes),
  ];
}

export function comparePanel({ project, engine, changed }: Context): Panel {
  const result = h("div", { class: "padded" });
  const choice: HTMLSelectElement = h("select", {
    change() {
      project.reference = choice.value;
      changed();
    },
  });
  return {
    title: "Compare",
    element: h("div", {}, h("div", { class: "toolbar" }, field("Reference", choice)), result),
    async update() {
      const job = project.job();
      const group = (label: string, names: string[]): Child => {
        const others = names.filter((name) => name !== job.main);
        const option = (name: string): Child =>
          h("option", { value: name, selected: name === project.reference }, name);
        return others.length > 0 && h("optgroup", { label }, ...others.map(option));
      };
      const names = job.files.map((file) => file.name);
      const open = project.files.length;
      fill(
        choice,
        h("option", { value: "" }, "Choose…"),
        group("Your files", names.slice(0, open)),
        group("Examples", names.slice(open)),
      );
      const against = choice.value;
      if (against) {
        const names = [job.main, against];
        let isOpen = false;
        const glance = { ...job, seconds: GLANCE.seconds };
        const wanted = await answer(
          engine,
          result,
          ["compare", glance, { against, samples: GLANCE.samples }],
          (found) => {
            isOpen = found.grade === "agrees" || found.grade === "undecided";
            return [...show(found, names), isOpen && waiting("Trying more inputs, for longer…")];
          },
        );
        if (!wanted || !isOpen) return;
        await answer(
          engine,
          result,
          ["compare", job, { against, samples: null }],
          (found) => show(found, names),
          true,
        );
      } else {
        const how =
          "Choose one of your files, or an example. murec tries to prove that the two agree on all inputs, and looks for a smallest input on which they differ.";
        fill(result, h("p", { class: "note" }, how));
      }
    },
  };
}
