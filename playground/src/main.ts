// Starts the playground with the linked program, else the stored work, else an example.

import { byId, failure, fill } from "./dom";
import { load } from "./engine";
import { Page } from "./page";
import { type Example, Project } from "./project";

/** The bundler puts in the contents of `examples/`. */
declare const EXAMPLES: Example[];
const FIRST = "factorial.rec";
const THEME = "murec-theme";

function offerThemes(): void {
  const root = document.documentElement.dataset;
  byId("theme").onclick = (): void => {
    const isDark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    root.theme = isDark ? "light" : "dark";
    localStorage.setItem(THEME, root.theme);
  };
  try {
    root.theme = localStorage.getItem(THEME) ?? "";
  } catch {
    // A browser that stores nothing follows the system.
  }
}

async function start(): Promise<void> {
  const project = new Project(EXAMPLES);
  const saved = project.restore();
  Object.assign(project, saved);
  if (!saved) project.add(project.examples.find(({ name }) => name === FIRST) as Example);
  const page = new Page(project);
  const example = project.active;
  if ((await page.files.follow()) && !saved && project.active !== example) project.close(example);
  page.show(true);
}

void load("basic");
offerThemes();
start().catch((error) => fill(byId("result"), failure({ code: 2, report: `${error}` })));
