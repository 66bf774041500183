// Sorts a table by the column whose heading is pressed, and the other way at the next press.

const collator = new Intl.Collator(undefined, { numeric: true });

/**
 * @param {HTMLTableCellElement} one
 * @param {HTMLTableCellElement} other
 */
function compareCells(one, other) {
  if (one.dataset.order) return Number(one.dataset.order) - Number(other.dataset.order);
  return collator.compare(one.textContent ?? "", other.textContent ?? "");
}

document.addEventListener("click", ({ target }) => {
  const heading = target instanceof Element ? target.closest("thead th") : null;
  const table = heading?.closest("table");
  if (!(heading instanceof HTMLTableCellElement) || !table) return;
  const [column, isAscending] = [heading.cellIndex, heading.ariaSort !== "ascending"];
  for (const each of table.querySelectorAll("th")) each.ariaSort = null;
  heading.ariaSort = isAscending ? "ascending" : "descending";
  const rows = [...table.tBodies[0].rows].sort((one, other) => compareCells(one.cells[column], other.cells[column]));
  table.tBodies[0].append(...(isAscending ? rows : rows.reverse()));
});
