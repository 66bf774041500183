// The students' page in a real browser, after `cargo xtask site`.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { after, test } from "node:test";
import { browser, inWorkspace, visit } from "../../huffview/tests/browser.js";
import { add, downloaded, drawn, fill, fixture, rightFile, site } from "./site.js";

after(() => browser.close());

for (const width of [375, 1366]) {
  test(`it opens on an example, and follows the keyboard, at ${width}`, () =>
    visit(site, async (page) => {
      assert.equal(await page.textContent("#bits"), "1110001110000101110011");
      await page.keyboard.press("Tab");
      await page.keyboard.press("Control+A");
      await page.keyboard.type("abd");
      await page.keyboard.press("ArrowLeft");
      await page.keyboard.type("c");
      await drawn(page);
      assert.equal(await page.textContent("#text"), "abcdeof");
      await page.getByLabel("Your assignment").selectOption({ label: "Boston College, as Huff.jar does it (.zip)" });
      assert.equal(await page.textContent("#bits"), "00100111");
      await page.click("#first");
      assert.deepEqual(await page.locator("#queue b").allTextContents(), ["1", "1", "1", "1"]);
      await add(page, { "lighthouse.txt": fixture("lighthouse.txt"), "mine.code": fixture("mistakes/max-heap.code") });
    }, width));
}

test("each download has the reference file's bytes", () =>
  visit(site, async (page) => {
    assert.equal(String(await rightFile(page, "bellevue", "bits")), "1110001110000101110011\n");
    for (const stem of ["lighthouse-crlf", "all-bytes", "lighthouse"]) {
      await add(page, { [`${stem}.txt`]: fixture(`${stem}.txt`) });
      for (const [extension, assignment] of Object.entries({ code: "washington", short: "washington", zip: "boston", hzip: "hzip" })) {
        assert.deepEqual(await rightFile(page, assignment, extension), fixture(`${stem}.${extension}`));
        // Chromium drops downloads beyond ten a second.
        await page.waitForTimeout(150);
      }
    }
    for (const [index, folder, extension] of /** @type {const} */ ([[1, "no-eof", "code"], [1, "no-eof", "short"], [3, "jar-ties", "zip"]])) {
      await page.selectOption("#assignment", { index });
      assert.deepEqual(await downloaded(page, `[data-extension=${extension}]`), fixture(`${folder}/lighthouse.${extension}`));
    }
  }));

test("each wrong file gets its cause, whether its text comes first or last", () =>
  visit(site, async (page) => {
    const causes = async () => {
      const advice = await page.locator(".result").first().locator(".advice").allTextContents();
      return advice.map((sentence) => sentence.split(":")[0]).join("+");
    };
    /** @param {string} folder */
    const mistakes = (folder) => readdirSync(inWorkspace(`fixtures/${folder}`)).filter((name) => name.endsWith(".code"));
    await add(page, { "mine.txt": fixture("lighthouse.txt") });
    for (const name of mistakes("mistakes")) {
      await add(page, { "mine.code": fixture(`mistakes/${name}`) });
      assert.equal(`${await causes()}.code`, name);
      assert.equal(await page.locator(".comparison svg").count(), name === "symbols-as-characters.code" ? 0 : 2);
    }
    for (const name of mistakes("mistakes/more")) {
      await add(page, { "mine.code": fixture(`mistakes/more/${name}`) });
      await add(page, { "mine.txt": fixture(`mistakes/more/text-for-${name.replace(".code", ".txt")}`) });
      assert.equal(`${await causes()}.code`, name);
    }
  }));

test("right files pass together, and decode without their text", () =>
  visit(site, async (page) => {
    const names = ["code", "short", "zip", "hzip"].map((extension) => `utf8.${extension}`);
    await add(page, Object.fromEntries(names.map((name) => [name, fixture(name)])));
    assert.equal(await page.locator(".outcome").count(), 0);
    assert.equal(await page.locator(".decoded").count(), 3);
    assert.deepEqual(await downloaded(page, "[data-decoded='2']"), fixture("utf8.txt"));
    await add(page, { "utf8.txt": fixture("utf8.txt") });
    assert.deepEqual(await page.locator(".outcome").allTextContents(), ["right", "right", "right", "right"]);
  }));

test("bits are decoded with the text's code, and the same digits as a text are a text", () =>
  visit(site, async (page) => {
    await fill(page, "Bits", "1011010001101011011");
    assert.equal(await page.textContent(".decoded"), "bac aca");
    await fill(page, "Text", "1011010001101011011");
    assert.equal(await page.textContent("#text"), "1011010001101011011eof");
  }));

test("a damaged file shows the place, and no bad file leaves the page dead", () =>
  visit(site, async (page) => {
    await add(page, { "cut.short": fixture("ab-ab-cab.short").subarray(0, 2), "cut.code": fixture("ab-ab-cab.code") });
    assert.match(await page.innerText(".dump"), /\[010c\]\[1!!\]/);
    const endless = Buffer.from([0, 0, 255, 255, 255, 255, 255, 255, 0, 0, 0, 1, 97, 0]);
    const noise = Buffer.from(Array.from({ length: 5000 }, (_, at) => (at * at * 31 + at) % 251));
    const bad = { "endless.hzip": endless, "a.zip": noise, "a.hzip": noise, "a.code": noise, "a.short": noise, "empty.zip": "" };
    await add(page, { "a.txt": "abc", ...bad, "huge.txt": Buffer.alloc(16 * 2 ** 20 + 1) });
    assert.equal(await page.innerText("#trouble"), "huge.txt is larger than 16 MiB, and was not read.");
    assert.equal(await page.locator(".outcome.wrong").count(), 4);
    await page.click("#forget");
    await fill(page, "Text", "alive");
    assert.equal(await page.textContent("#text"), "aliveeof");
  }));

test("markup in a text and in a name stays text", () =>
  visit(site, async (page) => {
    const [markup, name] = ["</script><img src=x onerror=alert(1)><!--&amp;", "<img src=y>&amp;"];
    await fill(page, "Text", markup);
    assert.equal(await page.textContent("#text"), `${markup}eof`);
    await add(page, { [`${name}.txt`]: markup, [`${name}.hzip`]: await rightFile(page, "hzip", "hzip") });
    const shown = await Promise.all(["#name", ".name", ".decoded"].map((part) => page.textContent(part)));
    assert.deepEqual(shown, [`${name}.txt`, `${name}.hzip`, markup]);
    assert.equal(await page.locator("img").count(), 0);
  }));
