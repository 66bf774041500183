// What the students' page shows of the algorithm, and to whom. It needs `cargo xtask site` and a release build.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { after, test } from "node:test";
import { barriers, browser, inWorkspace, visit } from "../../huffview/tests/browser.js";
import { add, drawn, fill, fixture, fixtures, site } from "./site.js";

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
    await fill(page, "Counts", "a 45, b 13, c 12, d 16, e 9, f 5");
    assert.equal(await sizeAfter(page), "28 bytes (224 bits)");
    await page.selectOption("#assignment", "washington");
    await fill(page, "Counts", tool("makecode --counts ab-ab-cab.txt"));
    assert.deepEqual(await page.locator("#chart td:last-child").allTextContents(), ["11", "10", "00", "010", "011"]);
  }));

test("counts and shares are taken as a program or a book gives them", () =>
  visit(site, async (page) => {
    await page.selectOption("#assignment", "washington-no-eof");
    await fill(page, "Counts", "Counter({'a': 45, 'd': 16, 'b': 13, 'c': 12, 'e': 9, 'f': 5})");
    assert.equal(await sizeAfter(page), "28 bytes (224 bits)");
    await fill(page, "Counts", "a 45% b 13% c 12% d 16% e 9% f 5%");
    assert.equal(await page.innerText("dt:text('bits a symbol') + dd"), "2.240");
    await fill(page, "Counts", " : 2\n:: 1");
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
      await fill(page, "Text", "she sells sea shells by the shore");
      for (const part of ["#walk-forward", "#walk-back", "#back", "#forward"]) await staysPut(part, 12);
      for (const part of ["#walk-play", "#play", "#chart th:nth-child(2) button", "#chart th:last-child button"]) await staysPut(part, 2);
      await add(page, { "mine.code": fixture("utf8.code"), ...fixtures("lighthouse.hzip") });
      const list = "[data-text-for='mine.code']";
      await staysPut(list, 1, () => page.locator(list).press("ArrowDown"));
      await page.selectOption("#assignment", "bellevue");
      await fill(page, "Bits", "0101");
      await staysPut("#check-bits");
    }, width));
}

test("bad counts and bad bits get their line", () =>
  visit(site, async (page) => {
    await fill(page, "Counts", "a 1\nb <i>");
    await fill(page, "Bits", "01\n\n2");
    assert.match(await page.innerText("#counts-note"), /^Line 2: "b <i>"/);
    assert.match(await page.innerText("#bits-note"), /^Line 3: "2"/);
  }));

test("a size counts the header, and one byte is no bytes", () =>
  visit(site, async (page) => {
    await page.selectOption("#assignment", "boston");
    assert.equal(await sizeAfter(page), `${fixture("ab-ab-cab.zip").length} bytes with the header (18 bits without)`);
    await fill(page, "Text", "a");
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
    await fill(page, "Bits", "10 11 010 011");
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
    assert.ok(statSync(site).size < 1_700_000);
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
        await fill(page, "Bits", "2");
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

test("refused counts leave no old answer, and counts outlast an emptied text", () =>
  visit(site, async (page) => {
    await fill(page, "Counts", "x 1\ny 2");
    await fill(page, "Text", "");
    assert.match(await page.innerText("#name"), /your counts/);
    await fill(page, "Counts", "x 1\ny");
    assert.doesNotMatch(await page.innerText("#name"), /your counts/);
  }));

test("the table that is copied can be pasted as counts", () =>
  visit(site, async (page) => {
    await add(page, fixtures("all-bytes.txt"));
    const table = await page.innerText("#chart");
    await page.getByRole("button", { name: "Copy" }).click();
    await page.waitForSelector("#copied:text('Copied')");
    await fill(page, "Counts", await page.evaluate(() => navigator.clipboard.readText()));
    assert.deepEqual([await page.textContent("#counts-note"), await page.innerText("#chart")], ["", table]);
    assert.match(await page.innerText("#name"), /your counts/);
  }, 1366, { permissions: ["clipboard-read", "clipboard-write"] }));

test("a pangram can be read: a code stays on its line, and the whole tree keeps its size", () =>
  visit(site, async (page) => {
    await fill(page, "Text", "The quick brown fox jumps over the lazy dog.");
    const heights = await page.locator("#chart tbody tr").evaluateAll((rows) => rows.map((row) => row.clientHeight));
    assert.ok(Math.max(...heights) < 1.5 * Math.min(...heights));
    assert.ok(await page.locator("#counts .pane").evaluate((pane) => pane.scrollWidth <= pane.clientWidth));
    await page.check("#fit");
    assert.ok(await page.locator("#tree").evaluate((pane) => pane.scrollHeight <= pane.clientHeight));
    assert.ok(((await page.locator("#tree .leaf rect").first().boundingBox())?.height ?? 0) > 16);
  }));

test("the Bits box's example decodes, and its walk stays in sight", () =>
  visit(site, async (page) => {
    await fill(page, "Bits", (await page.getAttribute("#bits-box", "placeholder"))?.split("\n")[1] ?? "");
    assert.equal(await page.textContent(".decoded"), "bac");
    const walk = await page.locator("#walking").boundingBox();
    assert.ok(walk && walk.y + walk.height <= 768);
  }));

test("a text that comes line by line is drawn once a frame", () =>
  visit(site, async (page) => {
    const views = await page.evaluate(() => {
      let views = 0;
      document.addEventListener("newview", () => views++);
      document.querySelector("textarea")?.select();
      for (let line = 0; line < 200; line++) document.execCommand("insertText", false, `line ${line}\n`);
      return views;
    });
    await drawn(page);
    assert.equal(views, 1);
    assert.match((await page.textContent("#text")) ?? "", /line 199/);
  }));
