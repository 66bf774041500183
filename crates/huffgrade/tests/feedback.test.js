// huffgrade's pages in a real browser, after a release build. HUFFGRADE names another binary.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { browser, inWorkspace, visit } from "../../huffview/tests/browser.js";

const scratch = mkdtempSync(join(tmpdir(), "huffgrade-"));
after(() => browser.close().then(() => rmSync(scratch, { recursive: true })));
const MARKUP = "<img src=x onerror=alert(1)>";

/**
 * Writes these files, grades the folder `name`, and returns the folder of its pages.
 * @param {string} name
 * @param {Record<string, string | Buffer>} files
 * @param {string[]} flags
 */
function grade(name, files, flags) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(scratch, path)), { recursive: true });
    writeFileSync(join(scratch, path), content);
  }
  const huffgrade = process.env.HUFFGRADE ?? inWorkspace("target/release/huffgrade");
  const run = spawnSync(huffgrade, [name, "--feedback", `${name}-pages`, ...flags], { cwd: scratch });
  assert.equal(run.status, 1, String(run.stderr));
  return join(scratch, `${name}-pages`);
}

/** @param {string} name */
const fixture = (name) => readFileSync(inWorkspace(`fixtures/${name}`));

const pages = grade(
  "files",
  {
    "files/right/ab-ab-cab.code": fixture("ab-ab-cab.code"),
    // a and c have changed places.
    "files/wrong/ab-ab-cab.code": "32\n00\n97\n010\n256\n011\n98\n10\n99\n11\n",
    [`files/${MARKUP}/${MARKUP}`]: "",
  },
  ["--reference", inWorkspace("fixtures/ab-ab-cab.code")],
);

for (const width of [375, 1366]) {
  test(`a wrong code's page leads with the score, and marks where the trees part, at ${width}`, () =>
    visit(join(pages, "wrong.html"), async (page) => {
      assert.equal(await page.innerText("#score"), "0/1");
      assert.match(await page.locator("main > section").first().innerText(), /^Fix this first/i);
      const marked = await page.locator(".parted > text:first-of-type").allTextContents();
      assert.deepEqual(marked, ["a", "c", "c", "a"]);
    }, width));

  test(`the index sorts, links, and keeps names as text, at ${width}`, () =>
    visit(join(pages, "index.html"), async (page) => {
      const names = () => page.locator("#students a").allTextContents();
      assert.deepEqual(await names(), [MARKUP, "right", "wrong"]);
      await page.getByRole("button", { name: "Score" }).click();
      await page.keyboard.press("Enter");
      assert.equal((await names())[0], "right");
      await page.locator("#students").getByRole("link", { name: MARKUP }).click();
      assert.equal(await page.innerText("h1"), MARKUP);
      assert.equal(await page.locator("img").count(), 0);
    }, width));
}

test("a wrong text has its first difference marked, and a program's output stays text", async () => {
  const programs = grade(
    "programs",
    {
      "recipe.toml": "format = 'short'\n[decode]\ncommand = ['sh', 'run.sh']",
      "programs/wrong/run.sh": "printf 'ab ab <b>' >hamlet.new",
      "programs/crashed/run.sh": `echo '${MARKUP}' >&2; exit 1`,
    },
    ["--run", "recipe.toml", "--no-sandbox", "--reference", inWorkspace("fixtures/ab-ab-cab.code")],
  );
  await visit(join(programs, "wrong.html"), async (page) => {
    // The small case is "ab", which the output goes on from.
    assert.deepEqual(await page.locator("mark").allTextContents(), ["(the end)", " ab <b>"]);
  });
  await visit(join(programs, "crashed.html"), async (page) => {
    assert.equal(await page.locator(".fault pre").first().innerText(), MARKUP);
  });
});

test("a page leads with what costs most, and tells a student nothing that is for staff", async () => {
  const key = Object.fromEntries(["a", "b", "c", "d"].flatMap((stem) => ["code", "txt"].map((end) => [`key/${stem}.${end}`, fixture(`lighthouse.${end}`)])));
  const entries = String(fixture("lighthouse.code")).match(/.*\n.*\n/g) ?? [];
  const folder = grade(
    "costs",
    {
      ...key,
      "costs/ann/a.code": fixture("mistakes/eof-count.code"),
      "costs/ann/b.code": fixture("mistakes/final-newline-uncounted.code"),
      "costs/ann/c.code": fixture("mistakes/final-newline-uncounted.code"),
      "costs/ann/notes.pdf": "",
      "costs/bo/a.code": entries.reverse().join(""),
      "costs/bo/a.short": "",
    },
    ["--reference", "key"],
  );
  await visit(join(folder, "ann.html"), async (page) => {
    assert.match(await page.locator(".fault h2").first().innerText(), /final-newline-uncounted/);
    const theirs = page.locator(".fault", { hasText: "eof-count" }).locator("svg").first();
    assert.equal(await theirs.locator(".leaf", { hasText: "eof" }).locator(".count").textContent(), "×-1");
    assert.doesNotMatch(await page.innerText("body"), /--|not at fault/);
    assert.match(await page.innerText("body"), /The nearest names are: notes\.pdf\./);
  });
  await visit(join(folder, "bo.html"), async (page) => {
    const [first, ...rest] = await page.locator(".fault", { hasText: "a.short" }).locator("p:not(.rank)").allTextContents();
    assert.match(first, /^a\.short fails/);
    assert.match(rest.join(), /Less important: The entries are in another order/);
  });
});
