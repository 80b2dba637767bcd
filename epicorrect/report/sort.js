for (const header of document.querySelectorAll(".sortable thead th")) {
  header.addEventListener("click", () => {
    const body = header.closest("table").tBodies[0];
    const cell = (row) => row.cells[header.cellIndex];
    const numeric = [...body.rows].some((row) => "order" in cell(row).dataset);
    const before = header.getAttribute("aria-sort");
    const sign = (before ? before === "ascending" : numeric) ? -1 : 1;
    const order = (row) => parseFloat(cell(row).dataset.order);
    const compare = numeric
      ? (a, b) => isNaN(order(a)) - isNaN(order(b)) || sign * (order(a) - order(b)) // blanks stay last
      : (a, b) => sign * cell(a).textContent.localeCompare(cell(b).textContent);
    for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...[...body.rows].sort(compare));
  });
}
