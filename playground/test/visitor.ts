// A person at the playground, in headless Chromium. CHROMIUM may name the browser.

import { deepStrictEqual, match } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { serve } from "../tools/server";

const PATIENCE = 30_000;

export type Site = {
  /** Fails if the page has an error, or asks for anything from elsewhere. */
  visit(
    actions: (visitor: Visitor) => Promise<void>,
    options?: BrowserContextOptions,
    link?: string,
  ): Promise<void>;
  close(): Promise<void>;
};

export async function openSite(): Promise<Site> {
  const { server, url } = await serve(0);
  const executablePath = execFileSync("which", [process.env.CHROMIUM ?? "chromium"], {
    encoding: "utf8",
  }).trim();
  const browser = await chromium.launch({ executablePath });
  return {
    async visit(actions, options = {}, link = "") {
      const permissions = ["clipboard-read", "clipboard-write"];
      const window = await browser.newContext({
        viewport: { width: 1360, height: 800 },
        permissions,
        ...options,
      });
      window.setDefaultTimeout(PATIENCE);
      const wrongs: string[] = [];
      window.on("weberror", (error) => wrongs.push(`${error.error().stack}`));
      window.on("console", (message) => message.type() === "error" && wrongs.push(message.text()));
      window.on(
        "request",
        (request) => request.url().replace("blob:", "").startsWith(url) || wrongs.push(request.url()),
      );
      try {
        const page = await window.newPage();
        await page.goto(url + link);
        await page.locator("#result :is(output, .failure)").waitFor();
        await actions(new Visitor(page));
      } finally {
        await window.close();
        deepStrictEqual(wrongs, []);
      }
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

export class Visitor {
  readonly source: Locator;

  constructor(readonly page: Page) {
    this.source = page.getByRole("textbox", { name: "Source" });
  }

  press(name: string): Promise<void> {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  view(name: string): Promise<void> {
    return this.page.getByRole("tab", { name }).click();
  }

  region(name: string): Locator {
    return this.page.getByRole("region", { name, exact: true });
  }

  async example(name: string): Promise<void> {
    await this.press("Examples");
    await this.page.locator("#examples").getByText(name, { exact: true }).click();
  }

  /** Starts a new file. */
  async write(text: string, inputs = ""): Promise<void> {
    await this.press("New file");
    await this.source.click();
    await this.page.keyboard.insertText(text);
    await this.page.locator("#inputs").fill(inputs);
  }

  async sees(place: string | Locator, expected: RegExp): Promise<void> {
    const locator = typeof place === "string" ? this.page.locator(place) : place;
    const text = async (): Promise<string> => (await locator.allInnerTexts()).join("\n");
    const deadline = Date.now() + PATIENCE;
    while (!expected.test(await text()) && Date.now() < deadline) await this.page.waitForTimeout(50);
    match(await text(), expected);
  }
}
