// Logos in closed parts wait, which keeps a page of many data sets quick.
function drawOpenLogos(root) {
  for (const logo of root.querySelectorAll("[data-heights]")) {
    if (!logo.closest("details:not([open])")) drawLogo(logo);
  }
}

function sortBy(heading) {
  const numeric = heading.classList.contains("n");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const keyed = [...body.rows].map((row) => {
    const cell = row.cells[heading.cellIndex];
    return [cell.dataset.key ?? cell.querySelector(".logo")?.title ?? cell.textContent.trim(), row];
  });
  const order = numeric ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  // Cells with no value come last either way.
  keyed.sort(([a], [b]) => (a && b ? sign * order(a, b) : !a - !b));
  body.append(...keyed.map(([, row]) => row));
}

function openTarget(address) {
  const target = document.getElementById(address.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}

document.addEventListener("click", ({ target }) => {
  const heading = target.closest(".sortable thead th");
  if (heading) sortBy(heading);
  const link = target.closest("a[href^='#']");
  if (link) openTarget(link.hash);
});
document.addEventListener("toggle", ({ target }) => drawOpenLogos(target), true);
document.getElementById("filter")?.addEventListener("input", ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  for (const row of document.querySelectorAll("#overview tbody tr")) {
    row.hidden = !row.textContent.toLowerCase().includes(wanted);
  }
});
addEventListener("hashchange", () => openTarget(location.hash));
openTarget(location.hash);
drawOpenLogos(document);
