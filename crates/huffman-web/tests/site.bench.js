// Times the students' page from an event until the next frame is painted: npm run bench -- LONG.txt

import { readFileSync } from "node:fs";
import { browser, inWorkspace, visit } from "../../huffview/tests/browser.js";

const RUNS = 15;
const long = readFileSync(process.argv[2]);

/** @param {number[]} times */
const summary = (times) => `median ${times.sort((one, other) => one - other)[times.length >> 1].toFixed(0)} ms, worst ${Math.max(...times).toFixed(0)} ms`;

await visit(inWorkspace("target/site/index.html"), async (page) => {
  /**
   * @param {string} event
   * @param {() => Promise<void>} act
   */
  async function timed(event, act) {
    const waiting = await page.evaluateHandle((event) => {
      let start = 0;
      document.addEventListener(event, () => (start = performance.now()), { capture: true, once: true });
      const painted = new Promise((resolve) => {
        const afterTheFrame = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        document.addEventListener("newview", afterTheFrame, { once: true });
      });
      return { painted };
    }, event);
    await act();
    return /** @type {Promise<number>} */ (waiting.evaluate(({ painted }) => painted));
  }

  await page.fill("#box", long.subarray(0, 1000).toString());
  const [keys, letters, files] = /** @type {number[][]} */ ([[], [], []]);
  for (let run = 0; run < RUNS; run++) keys.push(await timed("keydown", () => page.keyboard.press("e")));
  for (const letter of long.subarray(1000, 1060).toString()) letters.push(await timed("keydown", () => page.keyboard.type(letter)));
  const file = { name: "long.txt", mimeType: "text/plain", buffer: long };
  for (let run = 0; run < RUNS; run++) files.push(await timed("change", () => page.setInputFiles("#files", file)));
  console.log(`a keystroke in 1 KB: ${summary(keys)}`);
  console.log(`typing on in that text: ${summary(letters)}`);
  console.log(`a file of ${long.length} bytes: ${summary(files)}`);
});
await browser.close();
