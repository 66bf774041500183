// Switches between the views that huffview worked out. No Huffman logic lives here.

/**
 * @typedef {object} NodeData
 * @property {string} label
 * @property {string} weight
 * @property {string} about
 * @property {number} born The step at which the node appears.
 *
 * @typedef {object} Step
 * @property {string} story
 * @property {number[]} queue
 * @property {number | null} made
 */

/** @param {string} id */
function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no ${id}`);
  return found;
}

// All of these belong to the view that the page has now.
/** @type {NodeData[]} */
let nodes = [];
/** @type {Step[]} */
let steps = [];
/** @type {HTMLInputElement} */
let slider;
/** @type {HTMLElement[]} */
let panes = [];
let lastStep = 0;
/** The place in the message that was pointed at last. */
let cursor = -1;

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

/** @param {number} wanted */
function showStep(wanted) {
  const step = Math.max(0, Math.min(lastStep, wanted));
  const { story, queue, made } = steps[step];
  slider.value = String(step);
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
  for (const id of ["first", "back"]) element(id).ariaDisabled = String(step === 0);
  for (const id of ["forward", "last"]) element(id).ariaDisabled = String(step === lastStep);
  clearClass("path");
  const focus = made ?? queue.at(0);
  if (focus !== undefined) reveal(element("tree"), element(`n${focus}`));
}

/** @param {HTMLElement | SVGElement} target A part of the page that stands for a node. */
function pointAt(target) {
  ["path", "same", "pointed"].forEach(clearClass);
  const id = target.dataset.node;
  element("about").textContent = id ? nodes[Number(id)].about : "The code has nothing for this byte.";
  const pane = panes.find((pane) => pane === target.parentElement);
  if (pane) {
    cursor = [...pane.children].indexOf(target);
    for (const each of panes) {
      each.children[cursor].classList.add("pointed");
      if (each !== pane) reveal(each, each.children[cursor]);
    }
  }
  if (!id) return;
  // In the finished tree the last merge would only distract from the path.
  if (slider.valueAsNumber === lastStep) clearClass("fresh");
  for (const same of document.querySelectorAll(`:is(span, li)[data-node="${id}"]`)) same.classList.add("same");
  for (let at = /** @type {string | undefined} */ (id); at; at = document.getElementById(`e${at}`)?.dataset.parent) {
    element(`n${at}`).classList.add("path");
    document.getElementById(`e${at}`)?.classList.add("path");
  }
  if (!element("tree").contains(target)) reveal(element("tree"), element(`n${id}`));
}

document.addEventListener("pointerover", ({ target }) => {
  const part = target instanceof Element && target.closest("[data-node], .pane > span");
  if (part instanceof HTMLElement || part instanceof SVGElement) pointAt(part);
});

document.addEventListener("keydown", (event) => {
  /** @type {Record<string, number | undefined>} */
  const moves = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };
  const move = moves[event.key];
  if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  const needsTheKeys = event.target instanceof Element && event.target.closest("textarea, select");
  if (needsTheKeys || !steps.length) return;
  event.preventDefault();
  const pane = panes.find((pane) => pane === event.target);
  if (!pane) return showStep(slider.valueAsNumber + move);
  const part = pane.children[Math.max(0, Math.min(pane.children.length - 1, cursor + move))];
  if (part instanceof HTMLElement) {
    pointAt(part);
    reveal(pane, part);
  }
});

function startView() {
  ({ nodes, steps } = JSON.parse(element("data").textContent ?? ""));
  slider = /** @type {HTMLInputElement} */ (element("step"));
  panes = [element("text"), element("bits")];
  [lastStep, cursor] = [steps.length - 1, -1];
  for (const [id, move] of Object.entries({ first: -Infinity, back: -1, forward: 1, last: Infinity })) {
    element(id).addEventListener("click", () => showStep(slider.valueAsNumber + move));
  }
  slider.addEventListener("input", () => showStep(slider.valueAsNumber));
  showStep(lastStep);
}

document.addEventListener("newview", startView);
if (document.getElementById("data")) startView();
