// The students' page never misjudges. It needs `cargo xtask site` and a release build.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, extname, join } from "node:path";
import { after, test } from "node:test";
import { browser, inWorkspace, visit } from "../../huffview/tests/browser.js";
import { add, card, downloaded, drop, fill, fixture, fixtures, rightFile, site } from "./site.js";

const scratch = mkdtempSync(join(tmpdir(), "huffman-page-"));
after(() => browser.close().then(() => rmSync(scratch, { recursive: true })));
const huffgrade = process.env.HUFFGRADE ?? inWorkspace("target/release/huffgrade");
const corpus = process.env.HUFFMAN_CORPUS ?? "";

test("a dropped folder's files are checked against the text of their stem, and say so", () =>
  visit(site, async (page) => {
    const folder = join(scratch, "work");
    mkdirSync(join(folder, "more"), { recursive: true });
    for (const extension of ["txt", "code", "short"]) {
      for (const stem of ["lighthouse", "utf8"]) writeFileSync(join(folder, `${stem}.${extension}`), fixture(`${stem}.${extension}`));
      writeFileSync(join(folder, "more", `utf8.${extension}`), fixture(`all-ties.${extension}`));
    }
    await drop(page, [folder]);
    assert.equal(await page.innerText("#tally"), "6 right, 0 wrong, 0 not checked.");
    assert.match(await card(page, "work/more/utf8.short").innerText(), /against work\/more\/utf8.txt for Washington, with an EOF/);
  }));

test("the corpus's folder of right files is right", { skip: !existsSync(corpus) }, () =>
  visit(site, async (page) => {
    await drop(page, [join(corpus, "exact/eof")]);
    assert.equal(await page.innerText("#tally"), "10 right, 0 wrong, 0 not checked.");
  }));

test("with no text of its stem a file gets the only text, or the page asks", () =>
  visit(site, async (page) => {
    await add(page, { "mine.code": fixture("utf8.code"), ...fixtures("utf8.txt") });
    assert.equal(await page.innerText(".against"), "utf8.txt");
    await add(page, fixtures("lighthouse.txt"));
    assert.equal(await page.locator(".outcome").count(), 0);
    await page.getByLabel("Made from").selectOption("utf8.txt");
    assert.equal(await page.innerText(".outcome"), "right");
  }));

test("a text of another stem never makes a file wrong, until the student chooses it", () =>
  visit(site, async (page) => {
    await add(page, { "README.txt": "Build it with javac.", ...fixtures("lighthouse.code", "lighthouse.hzip") });
    assert.equal(await page.locator(".outcome").count(), 0);
    assert.equal(await card(page, "lighthouse.code").locator("svg").count(), 1);
    assert.equal(await card(page, "lighthouse.hzip").locator(".decoded").count(), 1);
    await card(page, "lighthouse.code").getByLabel("Made from").selectOption("README.txt");
    assert.equal(await page.innerText(".outcome"), "wrong");
    assert.match(await page.locator(".advice").first().innerText(), /probably made from another text/);
  }));

test("a flipped bit is damage or a cut, and with the text it has its place", () =>
  visit(site, async (page) => {
    await add(page, { "x.hzip": fixture("lighthouse.hzip").subarray(0, -9) });
    assert.equal((await page.innerText(".result")).match(/damaged or cut short/g)?.length, 1);
    const flipped = Buffer.from(fixture("lighthouse.hzip"));
    flipped[400] ^= 4;
    await add(page, { "lighthouse.hzip": flipped, ...fixtures("lighthouse.txt") });
    const said = await card(page, "lighthouse.hzip").innerText();
    assert.match(said, /first differs at byte offset \d+ of the text/);
    assert.doesNotMatch(said, /cut short/);
  }));

test("a .new file is compared with its text, and any other file is the text only at a press", () =>
  visit(site, async (page) => {
    await add(page, { "a.txt": "abc", "a.new": "abc", "b.txt": "xyz", "b.new": "xy", "notes.md": "class T {}" });
    assert.equal(await page.inputValue("#box"), "xyz");
    assert.deepEqual(await page.locator(".outcome").allTextContents(), ["wrong", "right"]);
    assert.match(await card(page, "notes.md").innerText(), /taken for a file of no assignment/);
    await page.getByRole("button", { name: "Make it the text" }).click();
    assert.equal(await page.inputValue("#box"), "class T {}");
  }));

test("a lone .short asks for its code, and one with the high bit first is read so", () =>
  visit(site, async (page) => {
    const reversed = (/** @type {number} */ byte) => parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2);
    await add(page, { "lighthouse.short": Buffer.from(fixture("no-eof/lighthouse.short").map((byte, at) => (at ? reversed(byte) : byte))) });
    assert.match(await page.innerText(".result"), /add lighthouse\.code/);
    assert.equal(await page.locator(".decoded, .outcome, .dump").count(), 0);
    await add(page, fixtures("no-eof/lighthouse.code"));
    assert.deepEqual(await downloaded(page, "[data-decoded]"), fixture("lighthouse.txt"));
  }));

test("22 zeros are wrong as a file, and in the box only when the student asks", () =>
  visit(site, async (page) => {
    await page.selectOption("#assignment", "bellevue");
    await fill(page, "Bits", "0".repeat(22));
    assert.doesNotMatch(await page.innerText(".result"), /not the text|wrong/);
    await page.click("#check-bits");
    assert.match(await page.innerText(".result"), /not the text under any Huffman code/);
    await fill(page, "Bits", "0001110001111010001100");
    await page.waitForSelector(".outcome", { state: "detached" });
    await page.click("#check-bits");
    assert.equal(await page.innerText(".outcome"), "right");
    await add(page, { "a.txt": "ab ab cab", "a.bits": "0".repeat(22) });
    assert.equal(await card(page, "a.bits").locator(".outcome").innerText(), "wrong");
  }));

test("a file is right only under a tie rule that gives its text", () =>
  visit(site, async (page) => {
    await fill(page, "Text", "abcd");
    const fifo = await rightFile(page, "boston", "zip");
    const jar = await rightFile(page, "boston-jar", "zip");
    await add(page, { "fifo.zip": fifo, "jar.zip": jar });
    assert.deepEqual(await page.locator(".outcome").allTextContents(), ["wrong", "right"]);
    await page.getByRole("button", { name: "Switch to it" }).click();
    assert.deepEqual(await page.locator(".outcome, .decoded").allTextContents(), ["right", "abcd", "right", "abcd"]);
  }));

test("a dropped text keeps its CRs, and the page says when an edit drops them", () =>
  visit(site, async (page) => {
    await add(page, fixtures("lighthouse-crlf.txt", "lighthouse-crlf.code"));
    assert.match(await page.innerText("#box-note"), /has \d+ CRs/);
    await page.getByLabel("Text").press("x");
    assert.match(await page.innerText("#box-note"), /lost its \d+ CRs/);
    await add(page, fixtures("lighthouse-crlf.short"));
    assert.deepEqual(await page.locator(".outcome").allTextContents(), ["right", "right"]);
  }));

test("a file that is right for another assignment says so first, and the choice is kept in the link", () =>
  visit(site, async (page) => {
    await add(page, fixtures("no-eof/lighthouse.txt", "no-eof/lighthouse.code"));
    assert.match(await page.locator(".result p").first().innerText(), /right for another assignment.*with no EOF/);
    await page.getByRole("button", { name: "Switch to it" }).click();
    assert.equal(await page.innerText(".outcome"), "right");
    await page.reload();
    assert.equal(await page.inputValue("#assignment"), "washington-no-eof");
    await page.goto(page.url().replace("washington-no-eof", "hzip"));
    await page.waitForFunction(() => document.querySelector("select")?.value === "hzip");
  }));

test("a student's tree has their own counts, and no card has a flag or excuses what it calls wrong", () =>
  visit(site, async (page) => {
    await add(page, fixtures("lighthouse.txt"));
    await add(page, { "lighthouse.code": fixture("mistakes/eof-count.code") });
    const eofs = card(page, "lighthouse.code").locator(".comparison svg").first().locator(".leaf", { hasText: "eof" });
    assert.equal(await eofs.locator(".count").textContent(), "×-1");
    await add(page, { "lighthouse.code": fixture("mistakes/final-newline-uncounted.code") });
    assert.doesNotMatch(await page.innerText("#results"), /--|not at fault/);
  }));

test("a mended file replaces its folder's, wrong cards come first, and programs get one line", () =>
  visit(site, async (page) => {
    const folder = join(scratch, "mended");
    mkdirSync(folder);
    for (const [name, bytes] of Object.entries(fixtures("all-ties.txt", "all-ties.code", "lighthouse.txt", "lighthouse.short"))) writeFileSync(join(folder, name), bytes);
    writeFileSync(join(folder, "lighthouse.code"), fixture("mistakes/mirrored.code"));
    for (let number = 0; number < 510; number++) writeFileSync(join(folder, `A${number}.class`), "");
    await drop(page, [folder]);
    assert.deepEqual(await page.locator(".outcome").allTextContents(), ["wrong", "wrong", "right"]);
    assert.match(await page.innerText("#programs"), /and 509 more/);
    assert.match(await card(page, "mended/lighthouse.short").innerText(), /mended\/lighthouse.code is to blame/);
    await add(page, fixtures("lighthouse.code"));
    assert.equal(await page.innerText("#tally"), "3 right, 0 wrong, 0 not checked.");
  }));

test("a file's own text outranks the one that was chosen before it came", () =>
  visit(site, async (page) => {
    await add(page, fixtures("utf8.txt", "lighthouse.code"));
    await page.getByLabel("Made from").selectOption("utf8.txt");
    assert.equal(await page.innerText(".outcome"), "wrong");
    await add(page, fixtures("lighthouse.txt"));
    assert.equal(await page.innerText(".outcome"), "right");
  }));

test("a file that two rules fit shows both readings, and a .new file gets its cause", () =>
  visit(site, async (page) => {
    await fill(page, "Text", "abcd");
    const fifo = await rightFile(page, "boston", "zip");
    await page.selectOption("#assignment", "boston-jar");
    assert.deepEqual(await page.locator("#downloads button:visible").allTextContents(), [".zip"]);
    await fill(page, "Text", "");
    await add(page, { "x.zip": fifo });
    assert.match(await page.innerText(".result"), /With fifo ties: "abcd"[^]*With jar ties/);
    assert.equal(await page.locator(".decoded").count(), 0);
    await add(page, { "a.txt": "abc", "a.new": "abc\n" });
    assert.match(await card(page, "a.new").innerText(), /newline-added: /);
  }));

test("bits that lack only the EOF are not said to have another tree", () =>
  visit(site, async (page) => {
    await page.selectOption("#assignment", "bellevue");
    await fill(page, "Bits", "1110001110000101110");
    await page.click("#check-bits");
    assert.match(await page.innerText(".result"), /without the EOF's/);
    await fill(page, "Bits", "0".repeat(19));
    await page.waitForSelector(".outcome", { state: "detached" });
    await page.click("#check-bits");
    assert.doesNotMatch(await page.innerText(".result"), /right length/);
  }));

test("every student of the corpus is told the causes that the grader names", { skip: !existsSync(corpus) }, () =>
  visit(site, async (page) => {
    for (const [dialect, assignment] of [["eof", "washington"], ["no-eof", "washington-no-eof"]]) {
      const [all, key] = ["class", "key"].map((folder) => join(corpus, "students", dialect, folder));
      const { stdout } = spawnSync(huffgrade, [all, "--reference", key, "--format", "json"]);
      const texts = readdirSync(key).filter((name) => name.endsWith(".txt")).map((name) => [name, readFileSync(join(key, name))]);
      await page.selectOption("#assignment", assignment);
      for (const student of readdirSync(all)) {
        /** @type {{ submission: string, file: string, path: string | null, causes: string[], possible_causes: string[][] }[]} */
        const rows = JSON.parse(String(stdout)).results;
        const own = rows.filter((row) => row.submission === student && row.path);
        await add(page, Object.fromEntries([...texts, ...own.map((row) => [row.file, readFileSync(join(all, student, row.path ?? ""))])]));
        for (const row of own) {
          const advice = await card(page, row.file).locator(".advice").allTextContents();
          const named = advice.flatMap((sentence) => sentence.match(/^[a-z-]+(?=: )/) ?? []);
          assert.deepEqual(named.sort(), [...row.causes, ...new Set(row.possible_causes.flat())].sort(), `${dialect} ${student} ${row.file}`);
        }
        await page.click("#forget");
      }
    }
  }));

/**
 * Each `.code`, `.zip` and `.hzip` file below `top` with a text, and each `.short` file with its code too.
 * @param {string} top
 */
function workIn(top) {
  const all = readdirSync(top, { recursive: true, encoding: "utf8" }).map((path) => join(top, path));
  return all.flatMap((file) => {
    const [folder, extension] = [dirname(file), extname(file)];
    const stem = basename(file, extension);
    const key = join(folder.split("/class/")[0], "key", `${stem.toLowerCase()}.txt`);
    // A text that it was not made from does as well as any.
    const text = [join(folder, `${stem}.txt`), join(folder, `text-for-${stem}.txt`), key].find(existsSync) ?? inWorkspace("fixtures/lighthouse.txt");
    const code = extension === ".short" ? join(folder, `${stem}.code`) : file;
    const isWork = /^\.(code|short|zip|hzip)$/.test(extension) && existsSync(code) && !folder.endsWith("archives");
    return isWork ? [{ file, extension, text, code }] : [];
  });
}

/**
 * @param {Record<string, Buffer>} files
 * @param {string[]} words
 */
function gradersResult(files, words) {
  const folder = mkdtempSync(join(scratch, "graded-"));
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  const { stdout, stderr } = spawnSync(huffgrade, [...words, "--text", "a.txt", "--format", "json"], { cwd: folder });
  assert.ok(stdout.length, String(stderr));
  return JSON.parse(String(stdout)).results[0];
}

for (const top of [inWorkspace("fixtures"), corpus]) {
  test(`every file of ${basename(top) || "the corpus"} gets the grader's verdict and causes`, { skip: !existsSync(top) }, (context) =>
    visit(site, async (page) => {
      const work = workIn(top);
      for (const { file, extension, text, code } of work) {
        const [isJars, hasNoEof] = [file.includes("jar-ties"), file.includes("no-eof")];
        const graded = `a${extname(code)}`;
        const files = { "a.txt": readFileSync(text), [graded]: readFileSync(code), [`a${extension}`]: readFileSync(file) };
        const assignment = { ".zip": isJars ? "boston-jar" : "boston", ".hzip": "hzip" }[extension] ?? (hasNoEof ? "washington-no-eof" : "washington");
        const flags = { "boston-jar": ["--ties", "jar"], "washington-no-eof": ["--no-eof"] }[assignment] ?? [];
        const result = gradersResult(files, [graded, ...flags]);
        if (assignment !== (await page.inputValue("#assignment"))) await page.selectOption("#assignment", assignment);
        await add(page, files);
        const said = await page.evaluate((name) => {
          const own = [...document.querySelectorAll(".result")].find((result) => result.querySelector(".name")?.textContent === name);
          const parts = (/** @type {string} */ part) => [...(own?.querySelectorAll(part) ?? [])].map((found) => found.textContent ?? "");
          const named = parts(".advice").flatMap((sentence) => sentence.match(/^[a-z-]+(?=: )/) ?? []);
          document.getElementById("forget")?.click();
          return { passed: parts(".outcome")[0] === "right", verdict: parts(".verdict")[0], causes: named.sort() };
        }, `a${extension}`);
        const causes = [...result.causes, ...new Set(result.possible_causes.flat())].sort();
        if (extension === ".short") assert.equal(said.passed, result.short.passed, file);
        else assert.deepEqual(said, { passed: result.passed, verdict: result.verdict, causes }, file);
      }
      context.diagnostic(`${work.length} files`);
      assert.ok(work.length > 50);
    }));
}
