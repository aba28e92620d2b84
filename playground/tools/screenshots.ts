// Pictures of each view in light, in dark and on a phone, into the folder that is named.

import { openSite } from "../test/visitor";

const folder = process.argv[2] ?? ".";
const site = await openSite();
const LOOKS = {
  light: { deviceScaleFactor: 1.5 },
  dark: { colorScheme: "dark" },
  phone: { viewport: { width: 390, height: 800 }, isMobile: true },
} as const;
const VIEWS = [
  ["Compile", "factorial.rec", ".number .digits"],
  ["Graph", "perfect.rec", ".block"],
  ["Step", "product.s", ".timeline .aside:not(:empty)"],
  ["Cost", "factorial.rec", ".cards > :last-child .figure"],
  ["Compare", "almost_copy.s", "#panel .verdict"],
] as const;

for (const [look, options] of Object.entries(LOOKS)) {
  await site.visit(async (visitor) => {
    const { page } = visitor;
    await visitor.press("Examples");
    await page.screenshot({ path: `${folder}/${look}-examples.png` });
    await page.keyboard.press("Escape");
    for (const [view, example, shown] of VIEWS) {
      await visitor.example(example);
      await visitor.view(view);
      await page.locator(shown).first().waitFor();
      if (view === "Compile") await visitor.region("Macro S").getByText("*").first().hover();
      if (view === "Step") for (let count = 0; count < 6; count++) await visitor.press("Step");
      await page.waitForTimeout(500);
      await page.screenshot({ path: `${folder}/${look}-${view.toLowerCase()}.png`, fullPage: true });
    }
  }, options);
}
await site.close();
