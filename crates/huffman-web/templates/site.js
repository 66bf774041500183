// Moves bytes to the module and shows what comes back. No Huffman logic lives here.
/* global loadGlue */

/**
 * @typedef {object} Arrival
 * @property {string} name With the folders that it was dropped in.
 * @property {() => Promise<File>} open
 */

/** Checking files can take longer than drawing, so it waits for a pause in the typing. */
const PAUSE_MS = 150;

/** @param {string} id */
function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no ${id}`);
  return found;
}

const [box, countsBox, bitsBox] = ["box", "counts-box", "bits-box"].map((id) => /** @type {HTMLTextAreaElement} */ (element(id)));
const assignment = /** @type {HTMLSelectElement} */ (element("assignment"));
const chooser = /** @type {HTMLInputElement} */ (element("files"));
const module = Uint8Array.from(atob(element("module").textContent ?? ""), (byte) => byte.charCodeAt(0));
let session = newSession();
let pause = 0;
/** Whether this frame has been drawn, and whether something was typed after that. */
let [isDrawn, isStale] = [false, false];

function newSession() {
  const glue = loadGlue();
  glue.initSync({ module });
  const fresh = new glue.Session();
  fresh.choose(assignment.selectedIndex);
  return fresh;
}

/** @param {string} message */
function complain(message) {
  element("trouble").append(`${message} `);
}

/**
 * A module that has failed cannot go on, so a new one takes over.
 * @param {() => void} work
 */
function carefully(work) {
  try {
    work();
  } catch (error) {
    session = newSession();
    session.type_in(box.value);
    showAll();
    complain(`That could not be done, and your files were cleared (${error}).`);
  }
}

/**
 * Gives `shown` the content of `wanted`, and touches only what differs. A keystroke changes little, and
 * all else need not be laid out again.
 * @param {ParentNode} shown
 * @param {ParentNode} wanted
 */
function patch(shown, wanted) {
  const [olds, news] = [[...shown.childNodes], [...wanted.childNodes]];
  for (const old of olds.slice(news.length)) old.remove();
  news.forEach((fresh, at) => {
    const old = olds.at(at);
    if (!old) return shown.append(fresh);
    if (old.isEqualNode(fresh)) return;
    if (!(old instanceof Element && fresh instanceof Element) || old.tagName !== fresh.tagName) return old.replaceWith(fresh);
    for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
    for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    patch(old, fresh);
  });
}

// The module escapes all that a student gave it.
function showView() {
  patch(element("view"), Object.assign(document.createElement("template"), { innerHTML: session.view() }).content);
  element("box-note").textContent = session.text_note();
  element("downloads").hidden = !session.shows_text();
  for (const button of element("downloads").querySelectorAll("button")) button.hidden = !session.offers(button.dataset.extension ?? "");
  document.dispatchEvent(new Event("newview"));
}

/** Some keyboards insert a text line by line, with an event for each. */
function showViewOnceAFrame() {
  isStale = isDrawn;
  if (isDrawn) return;
  isDrawn = true;
  requestAnimationFrame(() => {
    isDrawn = false;
    if (isStale) carefully(showViewOnceAFrame);
  });
  showView();
}

function showResults() {
  const results = element("results");
  const controls = () => /** @type {HTMLElement[]} */ ([...results.querySelectorAll("button, select, summary")]);
  const nameOf = (/** @type {HTMLElement} */ control) => [control.closest(".result")?.querySelector(".name")?.textContent, control.id, control.tagName, Object.keys(control.dataset)].join();
  const focused = controls().find((control) => control === document.activeElement);
  const focusedName = focused && nameOf(focused);
  results.innerHTML = session.results();
  controls().find((control) => nameOf(control) === focusedName)?.focus({ preventScroll: true });
  element("forget").hidden = results.childElementCount === 0;
  const [all, right, wrong] = [".result", ".outcome.right", ".outcome.wrong"].map((part) => results.querySelectorAll(part).length);
  element("tally").textContent = all ? `${right} right, ${wrong} wrong, ${all - right - wrong} not checked.` : "";
}

function showAll() {
  showView();
  showResults();
}

/**
 * @param {HTMLTextAreaElement} input
 * @param {(typed: string) => void} take
 */
function onTyping(input, take) {
  input.addEventListener("input", () =>
    carefully(() => {
      element("trouble").replaceChildren();
      take(input.value);
      showViewOnceAFrame();
      clearTimeout(pause);
      pause = setTimeout(() => carefully(showResults), PAUSE_MS);
    }),
  );
}

/** @param {string} name */
const isHidden = (name) => name.startsWith(".");

/**
 * The files in a folder, in a browser that gives handles. Chromium reads no entries on a page from disk.
 * @param {FileSystemDirectoryHandle} folder
 * @param {string} path
 * @returns {Promise<Arrival[]>}
 */
async function filesByHandle(folder, path) {
  const found = [];
  for await (const inner of folder.values()) {
    const name = `${path}/${inner.name}`;
    if (isHidden(inner.name)) continue;
    if (inner instanceof FileSystemFileHandle) found.push({ name, open: () => inner.getFile() });
    if (inner instanceof FileSystemDirectoryHandle) found.push(...(await filesByHandle(inner, name)));
  }
  return found;
}

/**
 * The same in any other browser.
 * @param {FileSystemEntry} entry
 * @returns {Promise<Arrival[]>}
 */
async function filesByEntry(entry) {
  if (!entry.isDirectory) {
    const open = () => new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), open }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return found;
    for (const inner of batch.filter(({ name }) => !isHidden(name))) found.push(...(await filesByEntry(inner)));
  }
}

/** @param {DataTransferItem} item It is emptied as soon as anything is awaited. */
async function filesIn(item) {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  if (!entry?.isDirectory) return file ? [arrival(file)] : [];
  try {
    const handle = await item.getAsFileSystemHandle?.();
    return await (handle ? filesByHandle(handle, entry.name) : filesByEntry(entry));
  } catch {
    complain(`The folder ${entry.name} cannot be read; choose its files instead.`);
    return [];
  }
}

/**
 * @param {File} file
 * @returns {Arrival}
 */
const arrival = (file) => ({ name: file.name, open: async () => file });

/** @param {DataTransfer} dropped */
async function takeDropped(dropped) {
  element("trouble").replaceChildren();
  const files = (await Promise.all([...dropped.items].map(filesIn))).flat();
  // The newest is shown first.
  await takeFiles(files.sort((one, other) => other.name.localeCompare(one.name)));
}

/** @param {Arrival[]} files */
async function takeFiles(files) {
  const maxMib = Number(chooser.dataset.maxMib);
  for (const { name, open } of files) {
    try {
      const file = await open();
      if (file.size > maxMib * 2 ** 20) {
        complain(`${name} is larger than ${maxMib} MiB, and was not read.`);
        continue;
      }
      const bytes = new Uint8Array(await file.arrayBuffer());
      carefully(() => session.add_file(name, bytes) && fillTheBox());
    } catch {
      complain(`${name} cannot be read.`);
    }
  }
  carefully(showAll);
}

function fillTheBox() {
  box.value = session.editable_text() ?? "";
}

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer> | undefined} bytes
 */
function download(name, bytes) {
  if (!bytes) return;
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * The link keeps the choice, so that it survives a reload.
 * @param {string} name
 */
function chooseAssignment(name) {
  assignment.value = name;
  session.choose(assignment.selectedIndex);
  showAll();
  location.replace(`#assignment=${name}`);
}

function followLink() {
  const [name] = [location.hash, location.search].flatMap((part) => new URLSearchParams(part.slice(1)).getAll("assignment"));
  const names = [...assignment.options].map((option) => option.value);
  if (!name || name === assignment.value) return;
  if (names.includes(name)) chooseAssignment(name);
  else complain(`The link names the assignment "${name}", which is none of ${names.join(", ")}.`);
}

/** @param {HTMLElement} button */
function press(button) {
  const { extension, decoded, text, code, assignment: name } = button.dataset;
  if (extension) download(`${session.stem()}.${extension}`, session.file(extension));
  if (decoded) download("decoded.txt", session.decoded(Number(decoded)));
  if (name) {
    chooseAssignment(name);
    assignment.focus();
  }
  if (text) {
    session.show_as_text(text);
    fillTheBox();
    showAll();
    element("tree").focus();
  }
  if (code) {
    session.draw_code(code);
    showAll();
    element("tree").focus();
  }
  if (button.id === "check-bits") {
    session.check_bits();
    showResults();
  }
  if (button.id === "forget") {
    session.forget_files();
    showAll();
    chooser.focus();
  }
}

/** @param {HTMLSelectElement} list */
function chooseText({ dataset: { textFor }, value }) {
  if (!textFor) return;
  session.choose_text(textFor, value);
  showResults();
}

/** @param {HTMLDetailsElement} details */
function fillDump(details) {
  if (details.querySelector("pre")) return;
  const textContent = session.dump(details.dataset.dump ?? "");
  details.append(Object.assign(document.createElement("pre"), { className: "dump", tabIndex: 0, textContent }));
}

onTyping(box, (typed) => session.type_in(typed));
onTyping(countsBox, (typed) => (element("counts-note").textContent = session.type_counts(typed) ?? ""));
onTyping(bitsBox, (typed) => (element("bits-note").textContent = session.type_bits(typed) ?? ""));
assignment.addEventListener("change", () => carefully(() => chooseAssignment(assignment.value)));
chooser.addEventListener("change", () => {
  element("trouble").replaceChildren();
  // Otherwise choosing a file again, after mending it, would do nothing.
  takeFiles([...(chooser.files ?? [])].map(arrival)).finally(() => (chooser.value = ""));
});
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
for (const end of ["dragleave", "drop"]) document.addEventListener(end, () => document.body.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  takeDropped(event.dataTransfer);
});
document.addEventListener("click", ({ target }) => target instanceof HTMLButtonElement && carefully(() => press(target)));
document.addEventListener("change", ({ target }) => target instanceof HTMLSelectElement && carefully(() => chooseText(target)));
document.addEventListener("toggle", ({ target }) => target instanceof HTMLDetailsElement && carefully(() => fillDump(target)), true);
addEventListener("hashchange", () => carefully(followLink));
showView();
followLink();
