// Times a first visit, from loopback and with an empty cache: until the first result is on the page.

import { openSite } from "../test/visitor";

const VISITS = 7;
const site = await openSite();
const times: number[] = [];
while (times.length < VISITS) {
  await site.visit(async ({ page }) => {
    times.push(await page.evaluate(() => performance.getEntriesByName("result")[0]?.startTime ?? Number.NaN));
  });
}
await site.close();
const sorted = times.map(Math.ceil).sort((one, other) => one - other);
console.log(
  `first result: median ${sorted[VISITS >> 1]} ms, slowest ${sorted.at(-1)} ms, of ${VISITS} visits`,
);
