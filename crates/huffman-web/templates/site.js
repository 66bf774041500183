// Moves bytes to the module and shows what comes back. No Huffman logic lives here.
/* global loadGlue */

/** Checking files can take longer than drawing, so it waits for a pause in the typing. */
const PAUSE_MS = 150;

/** @param {string} id */
function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no ${id}`);
  return found;
}

const box = /** @type {HTMLTextAreaElement} */ (element("box"));
const assignment = /** @type {HTMLSelectElement} */ (element("assignment"));
const chooser = /** @type {HTMLInputElement} */ (element("files"));
const module = Uint8Array.from(atob(element("module").textContent ?? ""), (byte) => byte.charCodeAt(0));
let bench = newWorkbench();
let pause = 0;

function newWorkbench() {
  const glue = loadGlue();
  glue.initSync({ module });
  const fresh = new glue.Workbench();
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
    bench = newWorkbench();
    box.placeholder = "";
    bench.type_in(box.value, true);
    showView();
    showResults();
    complain(`That could not be done, and your files were cleared (${error}).`);
  }
}

// The module escapes all that a student gave it.
function showView() {
  element("view").innerHTML = bench.view();
  document.dispatchEvent(new Event("newview"));
}

function showResults() {
  element("results").innerHTML = bench.results();
  element("forget").hidden = element("results").childElementCount === 0;
}

/** @param {boolean} asText */
function takeTheBox(asText) {
  element("trouble").replaceChildren();
  box.placeholder = "";
  bench.type_in(box.value, asText);
  showView();
  clearTimeout(pause);
  pause = setTimeout(() => carefully(showResults), PAUSE_MS);
}

/** @param {File[]} files */
async function takeFiles(files) {
  element("trouble").replaceChildren();
  const maxMib = Number(chooser.dataset.maxMib);
  for (const file of files) {
    if (file.size > maxMib * 2 ** 20) {
      complain(`${file.name} is larger than ${maxMib} MiB, and was not read.`);
      continue;
    }
    const content = await file.arrayBuffer().catch(() => complain(`${file.name} cannot be read; is it a folder?`));
    if (content) carefully(() => takeFile(file.name, new Uint8Array(content)));
  }
  carefully(showView);
  carefully(showResults);
}

/**
 * @param {string} name
 * @param {Uint8Array} bytes
 */
function takeFile(name, bytes) {
  if (!bench.add_file(name, bytes)) return;
  box.value = bench.editable_text() ?? "";
  box.placeholder = `The text is ${name}. Type here to replace it.`;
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

/** @param {HTMLElement} button */
function press(button) {
  const { extension, decoded } = button.dataset;
  if (extension) download(`${bench.stem()}.${extension}`, bench.file(extension));
  if (decoded) download("decoded.txt", bench.decoded(Number(decoded)));
  if (button.id === "as-text") takeTheBox(true);
  if (button.id === "forget") {
    bench.forget_files();
    showResults();
  }
}

box.addEventListener("input", () => carefully(() => takeTheBox(false)));
assignment.addEventListener("change", () =>
  carefully(() => {
    bench.choose(assignment.selectedIndex);
    showView();
    showResults();
  }),
);
chooser.addEventListener("change", () => {
  const files = [...(chooser.files ?? [])];
  // Otherwise choosing a file again, after mending it, would do nothing.
  takeFiles(files).finally(() => (chooser.value = ""));
});
document.addEventListener("dragover", (event) => {
  if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
});
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  takeFiles([...event.dataTransfer.files]);
});
document.addEventListener("click", ({ target }) => {
  if (target instanceof HTMLButtonElement) carefully(() => press(target));
});
showView();
