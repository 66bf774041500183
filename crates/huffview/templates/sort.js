// Sorts the list of students by the column whose heading is pressed, and the other way at the next press.

const table = /** @type {HTMLTableElement} */ (document.getElementById("students"));
const headings = [...table.querySelectorAll("th")];
const collator = new Intl.Collator(undefined, { numeric: true });

/**
 * @param {HTMLTableCellElement} one
 * @param {HTMLTableCellElement} other
 */
function compare(one, other) {
  if (one.dataset.order) return Number(one.dataset.order) - Number(other.dataset.order);
  return collator.compare(one.textContent ?? "", other.textContent ?? "");
}

headings.forEach((heading, column) => {
  heading.addEventListener("click", () => {
    const isAscending = heading.ariaSort !== "ascending";
    for (const each of headings) each.ariaSort = null;
    heading.ariaSort = isAscending ? "ascending" : "descending";
    const rows = [...table.tBodies[0].rows].sort((one, other) => compare(one.cells[column], other.cells[column]));
    table.tBodies[0].append(...(isAscending ? rows : rows.reverse()));
  });
});
