// What the students' page shows of the algorithm, and to whom. It needs `cargo xtask site` and a release build.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { after, test } from "node:test";
import { barriers, browser, inWorkspace, visit } from "../../huffview/tests/browser.js";
import { add, fixture, fixtures, site } from "./site.js";

/** @typedef {import("playwright-core").Page} Page */

after(() => browser.close());

/** @param {string} line */
function tool(line) {
  const [name, ...words] = line.split(" ");
  return String(execFileSync(inWorkspace(`target/release/${name}`), words, { cwd: inWorkspace("fixtures") }));
}

/** @param {Page} page */
const sizeAfter = (page) => page.locator("dt:text('size after') + dd").innerText();

test("counts are taken as a textbook gives them, and as makecode prints them", () =>
  visit(site, async (page) => {
    await page.selectOption("#assignment", "washington-no-eof");
    await page.getByLabel("Counts").fill("a 45, b 13, c 12, d 16, e 9, f 5");
    assert.equal(await sizeAfter(page), "28 bytes (224 bits)");
    await page.selectOption("#assignment", "washington");
    await page.getByLabel("Counts").fill(tool("makecode --counts ab-ab-cab.txt"));
    assert.deepEqual(await page.locator("#chart td:last-child").allTextContents(), ["11", "10", "00", "010", "011"]);
  }));

test("counts and shares are taken as a program or a book gives them", () =>
  visit(site, async (page) => {
    await page.selectOption("#assignment", "washington-no-eof");
    await page.getByLabel("Counts").fill("Counter({'a': 45, 'd': 16, 'b': 13, 'c': 12, 'e': 9, 'f': 5})");
    assert.equal(await sizeAfter(page), "28 bytes (224 bits)");
    await page.getByLabel("Counts").fill("a 45% b 13% c 12% d 16% e 9% f 5%");
    assert.equal(await page.innerText("dt:text('bits a symbol') + dd"), "2.240");
    await page.getByLabel("Counts").fill(" : 2\n:: 1");
    assert.deepEqual(await page.locator("#chart td:first-child").allTextContents(), ["space", ":"]);
  }));

for (const width of [375, 1366]) {
  test(`no control moves or loses the focus while it is used, at ${width}`, () =>
    visit(site, async (page) => {
      /**
       * @param {string} part
       * @param {() => Promise<unknown>} use
       */
      const staysPut = async (part, times = 1, use = () => page.locator(part).click({ force: true })) => {
        await page.locator(part).evaluate((control) => control.scrollIntoView({ block: "center" }));
        const before = await page.locator(part).boundingBox();
        for (let time = 0; time < times; time++) {
          await use();
          const after = await page.locator(part).boundingBox();
          assert.deepEqual([after?.x, after?.y], [before?.x, before?.y], part);
          assert.ok(await page.locator(part).evaluate((control) => control === document.activeElement), part);
        }
      };
      await page.getByLabel("Text").fill("she sells sea shells by the shore");
      for (const part of ["#walk-forward", "#walk-back", "#back", "#forward"]) await staysPut(part, 12);
      for (const part of ["#walk-play", "#play", "#chart th:nth-child(2) button", "#chart th:last-child button"]) await staysPut(part, 2);
      await add(page, { "mine.code": fixture("utf8.code"), ...fixtures("lighthouse.hzip") });
      const list = "[data-text-for='mine.code']";
      await staysPut(list, 1, () => page.locator(list).press("ArrowDown"));
      await page.selectOption("#assignment", "bellevue");
      await page.getByLabel("Bits").fill("0101");
      await staysPut("#check-bits");
    }, width));
}

test("bad counts and bad bits get their line", () =>
  visit(site, async (page) => {
    await page.getByLabel("Counts").fill("a 1\nb <i>");
    await page.getByLabel("Bits").fill("01\n\n2");
    assert.match(await page.innerText("#counts-note"), /^Line 2: "b <i>"/);
    assert.match(await page.innerText("#bits-note"), /^Line 3: "2"/);
  }));

test("a size counts the header, and one byte is no bytes", () =>
  visit(site, async (page) => {
    await page.selectOption("#assignment", "boston");
    assert.equal(await sizeAfter(page), `${fixture("ab-ab-cab.zip").length} bytes with the header (18 bits without)`);
    await page.getByLabel("Text").fill("a");
    assert.match(await page.innerText("dl"), /\b1 byte \(8 bits\)/);
  }));

for (const [reducedMotion, pace] of /** @type {const} */ ([["no-preference", 1000], ["reduce", 2000]])) {
  test(`the merges play and pause from the keyboard, where the wish for motion is ${reducedMotion}`, () =>
    visit(site, async (page) => {
      await page.clock.install();
      await page.clock.pauseAt(Date.now() + 60_000);
      await page.getByRole("button", { name: "Play" }).press("Enter");
      await page.clock.runFor(2 * pace);
      await page.getByRole("button", { name: "Pause" }).press("Space");
      await page.clock.runFor(5 * pace);
      assert.match(await page.innerText("#story"), /^Merge 2 of 4/);
      const fading = await page.locator("#n0").evaluate((node) => getComputedStyle(node).transitionDuration);
      assert.equal(fading === "0s", reducedMotion === "reduce");
    }, 1366, { reducedMotion }));
}

test("the walk decodes bit by bit, by key and by itself", () =>
  visit(site, async (page) => {
    const path = async () => (await page.locator(".edge.path text").allTextContents()).join("");
    await page.clock.install();
    await page.getByLabel("Bits").fill("10 11 010 011");
    await page.focus("#walk-play");
    for (let bit = 0; bit < 6; bit++) await page.keyboard.press("ArrowRight");
    assert.deepEqual([await path(), await page.textContent("#written")], ["01", "ba"]);
    await page.keyboard.press("Enter");
    await page.clock.runFor(5000);
    assert.deepEqual([await path(), await page.textContent("#written"), await page.innerText("#walk-play")], ["011", "bac", "Walk"]);
    assert.match(await page.innerText("#walk-story"), /EOF/);
  }));

test("the table is sorted and copied", () =>
  visit(site, async (page) => {
    await page.getByRole("button", { name: "Code", exact: true }).click();
    await page.getByRole("button", { name: "Copy" }).click();
    await page.waitForSelector("#copied:text('Copied')");
    const copied = await page.evaluate(() => navigator.clipboard.readText());
    assert.equal(copied, "Symbol\tCount\tCode\nspace\t2\t00\nb\t3\t10\na\t3\t11\nc\t1\t010\neof\t1\t011\n");
  }, 1366, { permissions: ["clipboard-read", "clipboard-write"] }));

test("a code alone draws its tree, and an encoded file has the dump of huffview", () =>
  visit(site, async (page) => {
    await add(page, { "two.code": "120\n0\n121\n1\n" });
    assert.deepEqual(await page.locator("#tree .leaf > text:first-of-type").allTextContents(), ["x", "y"]);
    await add(page, fixtures("lighthouse.code"));
    for (const name of ["lighthouse.short", "lighthouse.zip", "lighthouse.hzip"]) {
      await add(page, fixtures(name));
      await page.locator("summary").first().click();
      assert.equal(`${await page.textContent("details .dump")}\n`, tool(`huffview dump ${name}`));
    }
  }));

test("the first screen has the title, the drop zone and the whole tree, in one small file", () =>
  visit(site, async (page) => {
    for (const part of ["h1", "#title p", "#drop", "#tree svg"]) {
      const box = await page.locator(part).boundingBox();
      assert.ok(box && box.y + box.height <= 768, part);
    }
    assert.ok(statSync(site).size < 1_500_000);
  }));

for (const width of [375, 1366]) {
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    test(`axe finds nothing, and only errors are red, at ${width} in ${colorScheme}`, () =>
      visit(site, async (page) => {
        assert.deepEqual(await barriers(page), []);
        await page.hover("#text span");
        const colour = (/** @type {string} */ part) => page.locator(part).first().evaluate((found) => getComputedStyle(found).color);
        const pointing = await colour("#about");
        await add(page, { ...fixtures("lighthouse.txt", "lighthouse.zip", "utf8.txt"), "lighthouse.code": fixture("mistakes/max-heap.code"), "x.hzip": "" });
        await page.getByLabel("Bits").fill("2");
        await page.locator("#tree").focus();
        assert.notEqual(await colour(".outcome.wrong"), pointing);
        assert.equal(await page.evaluate(() => document.activeElement?.id), "tree");
        assert.deepEqual(await barriers(page), []);
      }, width, { colorScheme }));
  }
}

test("on a phone no tree is cut off", () =>
  visit(site, async (page) => {
    for (const name of ["ab-ab-cab.txt", "lighthouse.txt", "deep-tree.txt"]) {
      await add(page, fixtures(name));
      const isWhole = await page.locator("#tree").evaluate((pane) => pane.scrollWidth <= pane.clientWidth && pane.scrollHeight <= pane.clientHeight);
      assert.ok(isWhole, name);
    }
  }, 375));
