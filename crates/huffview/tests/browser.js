// What the tests and the benchmark of the other pages share. CHROMIUM names the browser if it is not on the path.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @param {string} path From the top of the workspace. */
export const inWorkspace = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
// Scrollbars take room, as they do on Windows.
export const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(existsSync), ignoreDefaultArgs: ["--hide-scrollbars"] });

/**
 * Runs `check` on a page from disk, and fails if the page logs anything or asks the network for anything.
 * @param {string} path
 * @param {(page: import("playwright-core").Page) => Promise<void>} check
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function visit(path, check, width = 1366, options = {}) {
  const page = await browser.newPage({ viewport: { width, height: 768 }, ...options });
  /** @type {string[]} */
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => problems.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || problems.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  await check(page);
  assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= width, "the page is too wide");
  await page.close();
  assert.deepEqual(problems, []);
}

/**
 * What axe finds wrong with the page as it is now.
 * @param {import("playwright-core").Page} page
 */
export async function barriers(page) {
  await page.evaluate(readFileSync(fileURLToPath(import.meta.resolve("axe-core/axe.min.js")), "utf8"));
  return page.evaluate(`axe.run({ preload: false }).then(({ violations }) => violations.map(({ id, nodes }) => id + " at " + nodes[0].target))`);
}
