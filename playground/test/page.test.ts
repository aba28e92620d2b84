// The playground, as a person uses it.

import { deepStrictEqual, ok, strictEqual } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { gzipSync } from "node:zlib";
import { cases, FOLDER, sources } from "./cases";
import { openSite, type Site } from "./visitor";

let site: Site;
before(async () => {
  site = await openSite();
});
after(() => site.close());

const ADDITION = "    Y <- X1\n[A] IF X2 = 0 GOTO E\n    X2 <- X2 - 1\n    Y <- Y + 1\n    GOTO A";

test("a first visit loads under 1.5 MB gzipped", () =>
  site.visit(async (visitor) => {
    await visitor.sees(visitor.region("Its number"), /digits/);
    const paths = await visitor.page.evaluate(() =>
      performance.getEntriesByType("resource").map(({ name }) => new URL(name).pathname),
    );
    ok(paths.includes("/basic.wasm"), `${paths}`);
    const files = ["/index.html", ...paths.filter((path) => path.startsWith("/"))];
    const size = files.reduce((sum, path) => sum + gzipSync(readFileSync(`dist${path}`)).length, 0);
    ok(size < 1_500_000, `${size} bytes`);
  }));

test("a first visit runs an example, and links its lines to its S", () =>
  site.visit(async (visitor) => {
    await visitor.sees("#result output", /^15511210043330985984000000$/);
    await visitor.sees("footer", /interprets.*command line.*faster/);
    await visitor.sees(visitor.region("Its number"), /digits[\s\S]*\[\d+, /);
    await visitor.write("Y <- X1 * X2\nY <- Y + 1");
    await visitor.sees(visitor.region("Macro S"), /X1 \* X2/);
    await visitor.sees(visitor.region("Its number"), /digits/);
    await visitor.source.locator(".cm-line").nth(1).hover();
    await visitor.sees(visitor.region("Pure S").locator(".linked"), /^(\[\w+\])? *Y <- Y \+ 1$/);
    await visitor.region("Macro S").locator(".cm-line").first().hover();
    await visitor.sees("#editor .marked", /X1 \* X2/);
  }));

test("errors are marked while typing, and hints mend them", () =>
  site.visit(async (visitor) => {
    await visitor.write("# Twice.\ndouble(x) = x + x\n", "4");
    await visitor.source.pressSequentially("main(x) ← x ∸ 1 + doubel(x)");
    await visitor.sees("#editor .cm-lintRange-error", /^doubel$/);
    await visitor.press("Change to double");
    await visitor.page.keyboard.press("Control+Enter");
    await visitor.sees("#result output", /^11$/);
    await visitor.sees("#problems", /^$/);
    await visitor.source.getByText("double").last().hover();
    await visitor.sees(".description", /double\(x\) = x \+ x\s+Primitive recursive.*\s+Twice\./);
    await visitor.source.press("Control+End");
    await visitor.source.pressSequentially("+nthp");
    await visitor.page.getByRole("option", { name: "nthprime" }).click();
    await visitor.source.pressSequentially("(2)");
    await visitor.press("Format");
    await visitor.sees(visitor.source, /double\(x\) \+ nthprime\(2\)/);
  }));

test("Stop ends an endless run, during which the editor works", () =>
  site.visit(async (visitor) => {
    await visitor.write("f(x) = min t: x * t * t = 2", "1");
    await visitor.press("Run");
    await visitor.source.pressSequentially(" + y");
    await visitor.sees("#problems", /variable y here/);
    await visitor.sees("#result", /Running/);
    await visitor.press("Stop");
    await visitor.sees("#result", /^stopped$/);
    await visitor.example("ackermann.rec");
    await visitor.sees("#result output", /^1021$/);
  }));

test("limits of memory and nesting give murec's messages, and the page goes on", () =>
  site.visit(async (visitor) => {
    const nested = (levels: number): string =>
      `f(x) = ${"[x -> ".repeat(levels)}x${", T -> 0]".repeat(levels)}`;
    for (const [text, inputs, outcome] of [
      [
        "f[n, x] <- [n = 0 -> x, T -> f[n - 1, list[x, x, x, x, x, x]]]",
        "1000000000 A",
        /^stopped: the memory limit/,
      ],
      [nested(300), "7", /nested more deeply than the limit/],
      [nested(195), "7", /^7\b/],
    ] as const) {
      await visitor.write(text, inputs);
      await visitor.press("Run");
      await visitor.sees("#result", outcome);
    }
    await visitor.sees(visitor.region("Pure S"), /Y <- Y \+ 1|IF X1/);
  }));

test("a long run gives way to its summary, or to a proof that it never halts", () =>
  site.visit(async (visitor) => {
    await visitor.write(ADDITION, `2 ${10n ** 30n}`);
    await visitor.press("Run");
    await visitor.sees("#result output", /^10{29}2$/);
    await visitor.write("[A] X <- X + 1\nIF X != 0 GOTO A");
    await visitor.press("Run");
    await visitor.sees("#result", /^never halts/);
  }));

test("the stepper goes both ways, to breakpoints, and through any number of steps", () =>
  site.visit(async (visitor) => {
    const variables = visitor.region("Variables");
    await visitor.write(ADDITION, `2 ${10n ** 30n}`);
    await visitor.view("Step");
    await visitor.sees(".timeline", /of \d{31,}/);
    await visitor.press("Step");
    await visitor.sees(variables, /Y\s+2\b/);
    await visitor.page.locator("#editor .cm-gutterElement", { hasText: /^5$/ }).click();
    for (const [button, y] of [
      ["Continue", 3],
      ["Continue", 4],
      ["Continue", 5],
      ["Rewind", 4],
      ["Back", 3],
    ] as const) {
      await visitor.press(button);
      await visitor.sees(variables, new RegExp(`Y\\s+${y}\\b`));
    }
    await visitor.sees("#editor .present", /Y <- Y \+ 1/);
    await visitor.page.getByRole("slider").fill("5000");
    await visitor.sees(variables, /Y\s+[45]\d{29}\b/);
    await visitor.page.getByRole("slider").press("End");
    await visitor.sees(".snapshot", /Halted with 10{29}2\b/);
  }));

test("the flow graph, the cost and the comparison are shown", () =>
  site.visit(async (visitor) => {
    await visitor.example("almost_copy.s");
    await visitor.page.locator("#inputs").fill("5");
    await visitor.view("Graph");
    await visitor.sees(".block", /^start\n[\s\S]*GOTO A[\s\S]*halt$/);
    strictEqual(await visitor.page.locator(".edge").count(), 3);
    await visitor.view("Cost");
    await visitor.sees(visitor.region("This program").locator(".figure"), /^15 steps/);
    await visitor.sees(visitor.region("The universal program, running it"), /4\.88\s×\s1049 steps/);
    await visitor.sees(visitor.region("Formula for all inputs"), /steps\(/);
    await visitor.sees(visitor.region("Where the steps go"), /Y <- Y \+ 1\s*33\.3%/);
    ok((await visitor.page.locator(".plot title").allTextContents()).includes("X1 = 7: 21 steps"));
    ok(((await visitor.page.locator(".plot polyline").boundingBox())?.width ?? 0) > 300);
    await visitor.view("Compare");
    await visitor.sees("tr.bad", /^0\s+1\s+0$/);
    await visitor.example("product.s");
    await visitor.page.getByLabel("Reference").selectOption("product.rec");
    await visitor.sees(".verdict", /^Proved\s+equal on all inputs/i);
  }));

test("files are opened, dropped and saved, and survive a reload", () =>
  site.visit(async (visitor) => {
    const { page } = visitor;
    const chooser = page.waitForEvent("filechooser");
    await visitor.press("Open");
    const buffer = Buffer.from("\ufeffY ← X + 7\r\n", "utf16le");
    await (await chooser).setFiles({ name: "seven.s", mimeType: "text/plain", buffer });
    await visitor.sees(visitor.source, /^Y ← X \+ 7/);
    const text = 'use "seven.s"\nmain(x) = 2 * seven(x)';
    const dataTransfer = await page.evaluateHandle((text) => {
      const dropped = new DataTransfer();
      dropped.items.add(new File([text], "twice.rec"));
      return dropped;
    }, text);
    await visitor.source.dispatchEvent("drop", { dataTransfer });
    await visitor.sees("#files [aria-current]", /twice.rec/);
    await page.locator("#inputs").fill("3");
    await page.reload();
    await visitor.sees("#result output", /^20$/);
    const saving = page.waitForEvent("download");
    await visitor.press("Save");
    const saved = await saving;
    deepStrictEqual(
      [saved.suggestedFilename(), readFileSync(await saved.path(), "utf8")],
      ["twice.rec", text],
    );
  }));

test("a file of data is checked, and is given to a program by its name", () =>
  site.visit(async (visitor) => {
    await visitor.example("family.pl");
    await visitor.sees("#result output", /BOB.*CLEO.*DAN/);
    await visitor.press("family.pl");
    await visitor.sees("#data", /@family.pl/);
    await visitor.source.fill("parent(eve, abel).\n?- parent(eve, Who");
    await visitor.sees("#problems", /^2:/);
    await visitor.source.pressSequentially(").");
    await visitor.press("query.rec");
    await visitor.press("Run");
    await visitor.sees("#result output", /^\(+WHO \(ABEL\)+$/);
  }));

test("a link holds the program and its inputs, stays text, and takes no work away", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  let link = "";
  await site.visit(async (visitor) => {
    visitor.page.on("dialog", (dialog) => dialog.accept(`${markup}.rec`));
    await visitor.write(`# ${markup}\nf[x] <- car[x] # ${markup}`, "A");
    await visitor.press("Rename");
    await visitor.press("Share");
    await visitor.sees("#toast", /copied/);
    link = await visitor.page.evaluate(() => navigator.clipboard.readText());
  });
  await site.visit(
    async (visitor) => {
      await visitor.sees("#result", /car of the atom A[\s\S]*# <img src=x/);
      await visitor.sees("#files", /^<img src=x onerror=alert\(1\)>.rec\s*$/);
      strictEqual(await visitor.page.locator("main img").count(), 0);
      await visitor.source.pressSequentially(" mine");
      await visitor.page.goto(link);
      await visitor.sees("#toast", /Your own .* is now .*-2.rec/);
      await visitor.press(`${markup}-2.rec`);
      await visitor.sees(visitor.source, /mine/);
      await visitor.page.goto(link.slice(0, -20));
      await visitor.sees("#toast", /damaged/);
    },
    {},
    new URL(link).hash,
  );
});

test("it fits a phone, follows the dark theme, and works by keyboard", () =>
  site.visit(
    async (visitor) => {
      const { page } = visitor;
      const background = (): Promise<string> =>
        page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
      strictEqual(await background(), "rgb(17, 17, 25)");
      await visitor.press("Light or dark");
      strictEqual(await background(), "rgb(243, 242, 248)");
      await visitor.source.focus();
      await page.keyboard.press("Tab");
      await page.keyboard.type("5\n");
      await visitor.sees("#result output", /^120$/);
      await page.getByRole("tab", { name: "Compile" }).focus();
      for (const shown of [".block", ".next", ".plot", "#panel .note", ".digits"]) {
        await page.keyboard.press("ArrowRight");
        await page.locator(shown).first().waitFor();
        const overflows = (element: Element): boolean => element.scrollWidth > element.clientWidth;
        for (const box of ["html", "#panel"])
          ok(!(await page.locator(box).evaluate(overflows)), `${box} ${shown}`);
      }
    },
    { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
  ));

test("the conformance cases have their outcomes on the page", () =>
  site.visit(async (visitor) => {
    const { page } = visitor;
    await visitor.view("Compare");
    await page.locator("#picker").setInputFiles(sources.map(({ name }) => `${FOLDER}/${name}`));
    let open = "";
    for (const { main, entry, inputs, outcome } of cases) {
      if (main !== open) await visitor.press(main);
      open = main;
      if (entry) await page.locator("#entry").selectOption(entry);
      await page.locator("#inputs").fill(inputs);
      await page.keyboard.press("Enter");
      const shown = await page.locator("#result :is(output, .failure)").innerText();
      strictEqual(shown.split(":")[0], outcome, `${main} ${entry} ${inputs}`);
    }
  }));
