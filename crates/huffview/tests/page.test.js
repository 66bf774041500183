// The page in a real browser. HUFFVIEW names the binary, and CHROMIUM the browser if it is not on the path.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @param {string} path From the top of the workspace. */
const inWorkspace = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

const huffview = process.env.HUFFVIEW ?? inWorkspace("target/release/huffview");
const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) });
const scratch = mkdtempSync(join(tmpdir(), "huffview-"));
after(() => browser.close().then(() => rmSync(scratch, { recursive: true })));

/**
 * Runs `check` on the page of a text, and fails if the page logs an error or asks for anything.
 * @param {{text: string | Buffer, name?: string, flags?: string[], width?: number, dark?: boolean}} setup
 * @param {(page: import("playwright-core").Page) => Promise<void>} check
 */
async function withPage({ text, name = "f.txt", flags = [], width = 1366, dark = false }, check) {
  const [input, output] = [join(scratch, name), join(scratch, "page.html")];
  writeFileSync(input, text);
  execFileSync(huffview, ["page", input, "-o", output, ...flags]);
  const page = await browser.newPage({ viewport: { width, height: 768 }, colorScheme: dark ? "dark" : "light" });
  const url = pathToFileURL(output).href;
  /** @type {string[]} */
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => problems.push(message.text()));
  page.on("request", (request) => request.url() === url || problems.push(request.url()));
  await page.goto(url);
  await check(page);
  await page.close();
  assert.deepEqual(problems, []);
}

test("stepping by mouse and keyboard changes the queue and the tree", () =>
  withPage({ text: "ab ab cab" }, async (page) => {
    const shown = async () => [(await page.locator("#queue b").allTextContents()).join(" "), await page.locator(".branch:not(.unborn)").count()];
    assert.deepEqual(await shown(), ["10", 4]);
    await page.click("#first");
    assert.deepEqual(await shown(), ["1 1 2 3 3", 0]);
    await page.click("#forward");
    assert.deepEqual(await shown(), ["2 2 3 3", 1]);
    await page.keyboard.press("ArrowRight");
    assert.deepEqual(await shown(), ["3 3 4", 2]);
    await page.keyboard.press("End");
    await page.click("#back");
    assert.deepEqual(await shown(), ["4 6", 3]);
    await page.keyboard.press("ArrowLeft");
    assert.match(await page.innerText("#story"), /^Merge 2 of 4/);
  }));

test("pointing at a character or a code shows its path", () =>
  withPage({ text: "ab ab cab" }, async (page) => {
    const path = async () => (await page.locator(".edge.path text").allTextContents()).join("");
    assert.equal(await page.textContent("#bits"), "1110001110000101110011");
    await page.hover("#text span:nth-child(7)");
    assert.deepEqual([await path(), await page.textContent("#bits .pointed")], ["010", "010"]);
    await page.hover("#bits span:nth-child(2)");
    assert.deepEqual([await path(), await page.textContent("#text .pointed")], ["10", "b"]);
    await page.focus("#text");
    await page.keyboard.press("ArrowRight");
    assert.equal(await path(), "00");
  }));

test("markup and invalid UTF-8 in the text and its name stay text", () => {
  const markup = "</script><img src=x onerror=alert(1)><!--&amp;";
  const name = "<img src=y>&amp;.txt";
  return withPage({ text: Buffer.concat([Buffer.from(markup), Buffer.from([0xff, 0])]), name }, async (page) => {
    assert.equal(await page.textContent("#text"), `${markup}\\xFF\\x00eof`);
    assert.equal(await page.textContent("#name"), name);
    assert.deepEqual([await page.locator("img").count(), await page.locator("script").count()], [0, 2]);
  });
});

test("257 leaves fit a phone and a laptop, light and dark", async () => {
  const backgrounds = new Set();
  for (const [width, dark] of /** @type {const} */ ([[375, true], [1366, false]])) {
    await withPage({ text: readFileSync(inWorkspace("fixtures/all-bytes.txt")), width, dark }, async (page) => {
      assert.equal(await page.locator(".leaf").count(), 257);
      assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= width);
      assert.ok(((await page.locator(".leaf rect").first().boundingBox())?.height ?? 0) >= 19);
      await page.check("#fit");
      assert.ok(await page.locator("#tree").evaluate((pane) => pane.scrollHeight <= pane.clientHeight));
      backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    });
  }
  assert.equal(backgrounds.size, 2);
});

test("the smallest trees and a code that lacks a byte load too", async () => {
  const lacking = ["--code", inWorkspace("fixtures/ab-ab-cab.code")];
  for (const [text, flags, leaves] of /** @type {[string, string[], number][]} */ ([["", [], 1], ["", ["--no-eof"], 0], ["aa", ["--no-eof"], 1], ["za", lacking, 5]])) {
    await withPage({ text, flags }, async (page) => {
      await page.keyboard.press("Home");
      await page.focus("#text");
      await page.keyboard.press("ArrowRight");
      assert.equal(await page.locator(".leaf").count(), leaves);
    });
  }
});
