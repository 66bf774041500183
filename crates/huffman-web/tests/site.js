// What the tests of the students' page do with it.

import { readFileSync } from "node:fs";
import { inWorkspace } from "../../huffview/tests/browser.js";

/** @typedef {import("playwright-core").Page} Page */

export const site = inWorkspace("target/site/index.html");

/** @param {string} name */
export const fixture = (name) => readFileSync(inWorkspace(`fixtures/${name}`));

/**
 * @param {Page} page
 * @param {Record<string, string | Buffer>} files
 */
export async function add(page, files) {
  const all = Object.entries(files).map(([name, content]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(content) }));
  await page.setInputFiles("#files", all);
  // The page empties the input when it has taken them all.
  await page.waitForFunction(() => document.querySelector("input")?.value === "");
}

/**
 * @param {Page} page
 * @param {string} button
 */
export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path());
}

/** @param {string[]} names */
export const fixtures = (...names) => Object.fromEntries(names.map((name) => [name.split("/").at(-1), fixture(name)]));

/**
 * @param {Page} page
 * @param {string} name
 */
export const card = (page, name) => page.locator(".result", { has: page.getByRole("heading", { name, exact: true }) });

/**
 * Drops files and folders from disk, as the browser does for a user.
 * @param {Page} page
 * @param {string[]} files
 */
export async function drop(page, files) {
  const devtools = await page.context().newCDPSession(page);
  for (const type of /** @type {const} */ (["dragEnter", "dragOver", "drop"])) {
    await devtools.send("Input.dispatchDragEvent", { type, x: 50, y: 20, data: { items: [], files, dragOperationsMask: 1 } });
  }
  await page.waitForSelector(".result");
}

/**
 * Waits until the page has drawn what was typed.
 * @param {Page} page
 */
export const drawn = (page) => page.evaluate(() => new Promise((resolve) => requestAnimationFrame(resolve)));

/**
 * @param {Page} page
 * @param {string} label
 * @param {string} text
 */
export async function fill(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await drawn(page);
}

/**
 * Downloads a file of the text, under an assignment that has it.
 * @param {Page} page
 * @param {string} assignment
 * @param {string} extension
 */
export async function rightFile(page, assignment, extension) {
  await page.selectOption("#assignment", assignment);
  return downloaded(page, `[data-extension=${extension}]`);
}
