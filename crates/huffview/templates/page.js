// Switches between the views that huffview worked out. No Huffman logic lives here.

/**
 * @typedef {object} NodeData
 * @property {string} label
 * @property {string} weight
 * @property {string} about
 * @property {string} arrival What is said when a walk comes to it.
 * @property {string} written What a decoder writes there.
 * @property {number} born The step at which the node appears.
 *
 * @typedef {object} Step
 * @property {string} story
 * @property {number[]} queue
 * @property {number | null} made
 *
 * @typedef {object} Walk
 * @property {string} bits
 * @property {number[]} nodes The node that each bit leads to.
 * @property {string} ending
 */

const MERGE_MS = 1000;
const BIT_MS = 600;
/** How many bits or characters are shown on either side of a walk's place. */
const TAPE_LENGTH = 16;
const prefersCalm = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {string} id */
function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no ${id}`);
  return found;
}

/** Goes through numbered steps by a slider, its buttons or a timer. It takes the controls over from any earlier one. */
class Stepper {
  #timer = 0;

  /**
   * @param {string} prefix Of the ids of its controls.
   * @param {number} pace
   * @param {(step: number) => void} show
   */
  constructor(prefix, pace, show) {
    this.slider = /** @type {HTMLInputElement} */ (element(`${prefix}step`));
    this.last = Number(this.slider.max);
    this.playButton = element(`${prefix}play`);
    this.playWord = this.playButton.textContent;
    this.pace = pace;
    this.show = show;
    this.buttons = Object.entries({ first: -Infinity, back: -1, forward: 1, last: Infinity }).flatMap(([id, move]) => {
      const button = document.getElementById(prefix + id);
      if (button) button.onclick = () => this.move(move);
      return button ? [{ button, move }] : [];
    });
    this.slider.oninput = () => this.move(0);
    this.playButton.onclick = () => (this.#timer ? this.pause() : this.#play());
  }

  get step() {
    return this.slider.valueAsNumber;
  }

  /** @param {number} wanted */
  goTo(wanted) {
    const step = Math.max(0, Math.min(this.last, wanted));
    this.slider.value = String(step);
    for (const { button, move } of this.buttons) button.ariaDisabled = String(step === (move < 0 ? 0 : this.last));
    this.show(step);
  }

  /** @param {number} by */
  move(by) {
    pauseAll();
    this.goTo(this.step + by);
  }

  pause() {
    clearInterval(this.#timer);
    this.#timer = 0;
    this.playButton.textContent = this.playWord;
  }

  #play() {
    this.move(this.step === this.last ? -Infinity : 0);
    this.playButton.textContent = "Pause";
    const advance = () => {
      this.goTo(this.step + 1);
      if (this.step === this.last) this.pause();
    };
    this.#timer = setInterval(advance, prefersCalm.matches ? 2 * this.pace : this.pace);
  }
}

// All of these belong to the view that the page has now.
/** @type {NodeData[]} */
let nodes = [];
/** @type {Step[]} */
let steps = [];
/** @type {Walk} */
let walk;
/** @type {Stepper | undefined} */
let merging;
/** @type {Stepper | undefined} */
let walking;
/** @type {HTMLElement[]} */
let panes = [];
/** The place in the message that was pointed at last. */
let cursor = -1;

/**
 * @param {Element} pane
 * @returns {Element[]}
 */
const symbolsIn = (pane) => [...pane.querySelectorAll("span")];

function pauseAll() {
  merging?.pause();
  walking?.pause();
}

/** @param {string} name */
function clearClass(name) {
  for (const marked of document.querySelectorAll(`.${name}`)) marked.classList.remove(name);
}

/**
 * Scrolls a pane, and never the page, until it shows a part.
 * @param {Element} pane
 * @param {Element} part
 */
function reveal(pane, part) {
  const [outer, inner] = [pane.getBoundingClientRect(), part.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    pane.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
  }
  if (inner.left < outer.left || inner.right > outer.right) {
    pane.scrollLeft += inner.left < outer.left ? inner.left - outer.left - 24 : inner.right - outer.right + 24;
  }
}

/**
 * @param {number} id
 * @param {boolean} isNext Whether the next merge takes it.
 * @param {boolean} isFresh Whether the last merge made it.
 */
function queueEntry(id, isNext, isFresh) {
  const [entry, weight] = [document.createElement("li"), document.createElement("b")];
  weight.textContent = nodes[id].weight;
  entry.append(weight, nodes[id].label);
  entry.dataset.node = String(id);
  entry.classList.toggle("next", isNext);
  entry.classList.toggle("fresh", isFresh);
  return entry;
}

/** @param {number} step */
function showMerge(step) {
  const lastStep = steps.length - 1;
  const { story, queue, made } = steps[step];
  element("story").textContent = story;
  element("queue").replaceChildren(...queue.map((id, place) => queueEntry(id, place < 2 && step < lastStep, id === made)));
  nodes.forEach((node, id) => {
    const [shape, edge] = [element(`n${id}`), document.getElementById(`e${id}`)];
    shape.classList.toggle("unborn", node.born > step);
    shape.classList.toggle("unfinished", step < lastStep);
    shape.classList.toggle("fresh", id === made);
    const parent = Number(edge?.dataset.parent);
    edge?.classList.toggle("unborn", nodes[parent].born > step);
    edge?.classList.toggle("fresh", parent === made);
  });
  clearClass("path");
  const focus = made ?? queue.at(0);
  if (focus !== undefined) reveal(element("tree"), element(`n${focus}`));
}

/** @param {string} id The node at which the path from the root ends. */
function showPath(id) {
  // In the finished tree the last merge would only distract from the path.
  if (merging?.step === merging?.last) clearClass("fresh");
  for (let at = /** @type {string | undefined} */ (id); at; at = document.getElementById(`e${at}`)?.dataset.parent) {
    element(`n${at}`).classList.add("path");
    document.getElementById(`e${at}`)?.classList.add("path");
  }
}

/** @param {number} read How many bits have been read. */
function showWalk(read) {
  const id = walk.nodes[read - 1];
  const latest = Object.assign(document.createElement("mark"), { textContent: walk.bits.charAt(read - 1) });
  const before = walk.bits.slice(0, Math.max(0, read - 1)).slice(-TAPE_LENGTH);
  element("tape").replaceChildren(before, read ? latest : "", walk.bits.slice(read, read + TAPE_LENGTH));
  const written = walk.nodes.slice(0, read).map((node) => nodes[node].written);
  element("written").textContent = written.join("").slice(-2 * TAPE_LENGTH);
  const ending = read === walk.nodes.length ? walk.ending : "";
  element("walk-story").textContent = read ? `${nodes[id].arrival} ${ending}` : "Start at the root, and follow one bit at a time.";
  clearClass("path");
  if (!read) return;
  if (merging && merging.step < merging.last) merging.goTo(Infinity);
  showPath(String(id));
  reveal(element("tree"), element(`n${id}`));
}

async function copyTable() {
  const rows = [.../** @type {HTMLTableElement} */ (element("chart")).rows];
  const lines = rows.map((row) => [...row.cells].map(cellForASheet).join("\t"));
  const wasCopied = await navigator.clipboard?.writeText(`${lines.join("\n")}\n`).then(() => true, () => false);
  if (!wasCopied) getSelection()?.selectAllChildren(element("chart"));
  element("copied").textContent = wasCopied ? "Copied." : "Press Ctrl-C.";
}

/**
 * A lone quotation mark would swallow the cells after it.
 * @param {HTMLTableCellElement} cell
 */
function cellForASheet({ textContent }) {
  return textContent === '"' ? '""""' : textContent;
}

/** @param {HTMLElement | SVGElement} target A part of the page that stands for a node. */
function pointAt(target) {
  ["path", "same", "pointed"].forEach(clearClass);
  const id = target.dataset.node;
  element("about").textContent = id ? nodes[Number(id)].about : "The code has nothing for this byte.";
  const pane = panes.find((pane) => pane.contains(target));
  if (pane) {
    cursor = symbolsIn(pane).indexOf(target);
    for (const each of panes) {
      const symbol = symbolsIn(each)[cursor];
      symbol.classList.add("pointed");
      if (each !== pane) reveal(each, symbol);
    }
  }
  if (!id) return;
  for (const same of document.querySelectorAll(`:is(span, li, tr)[data-node="${id}"]`)) same.classList.add("same");
  showPath(id);
  if (!element("tree").contains(target)) reveal(element("tree"), element(`n${id}`));
}

document.addEventListener("pointerover", ({ target }) => {
  const part = target instanceof Element && target.closest("[data-node], .piece > span");
  if (part instanceof HTMLElement || part instanceof SVGElement) pointAt(part);
});

document.addEventListener("keydown", (event) => {
  /** @type {Record<string, number | undefined>} */
  const moves = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };
  const move = moves[event.key];
  if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  const needsTheKeys = event.target instanceof Element && event.target.closest("textarea, select, pre");
  if (needsTheKeys) return;
  event.preventDefault();
  const pane = panes.find((pane) => pane === event.target);
  const isInWalk = event.target instanceof Element && event.target.closest("#walking");
  if (!pane) return (isInWalk ? walking : merging)?.move(move);
  const symbols = symbolsIn(pane);
  const part = symbols[Math.max(0, Math.min(symbols.length - 1, cursor + move))];
  if (part instanceof HTMLElement) {
    pointAt(part);
    reveal(pane, part);
  }
});

function startView() {
  pauseAll();
  ({ nodes, steps, walk } = JSON.parse(element("data").textContent ?? ""));
  panes = [element("text"), element("bits")];
  cursor = -1;
  element("copy").onclick = copyTable;
  [merging, walking] = [new Stepper("", MERGE_MS, showMerge), new Stepper("walk-", BIT_MS, showWalk)];
  walking.goTo(0);
  merging.goTo(Infinity);
}

document.addEventListener("newview", startView);
if (document.getElementById("data")) startView();
