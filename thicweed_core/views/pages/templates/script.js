const tables = [...document.querySelectorAll("table.sortable")];
const firstOrders = new Map(tables.map((table) => [table, [...table.tBodies[0].rows]]));
const searched = [...document.querySelectorAll("[data-find]")].map((row) => [row, findable(JSON.parse(row.dataset.find))]);

// Logos in closed parts wait, which keeps a page of many data sets quick.
function drawOpenLogos(root) {
  for (const logo of root.querySelectorAll("[data-heights]")) {
    if (!logo.closest("details:not([open])")) drawLogo(logo);
  }
}

// Without a `heading`, the rows go back to the order that they came in.
function sortBy(table, heading, sign) {
  for (const other of table.tHead.rows[0].cells) other.removeAttribute("aria-sort");
  let rows = firstOrders.get(table);
  if (heading) {
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyIn = (cell) => cell.dataset.key ?? cell.querySelector(".logo")?.getAttribute("aria-label") ?? cell.textContent.trim();
    rows = sorted(rows.map((row) => [keyIn(row.cells[heading.cellIndex]), row]), heading.classList.contains("n"), sign);
  }
  table.tBodies[0].append(...rows);
}

// In the address, `0.4.down` is the first table by its fifth column, and `_` parts tables.
function showSorts(text) {
  for (const table of tables) if (table.querySelector("[aria-sort]")) sortBy(table);
  for (const [number, column, way] of text.split("_").map((sort) => sort.split("."))) {
    const heading = tables[number]?.tHead.rows[0].cells[column];
    if (heading?.cellIndex >= 0) sortBy(tables[number], heading, way === "down" ? -1 : 1);
  }
}

function noteSorts() {
  const sorts = [...document.querySelectorAll("[aria-sort]")].map((heading) =>
    [tables.indexOf(heading.closest("table")), heading.cellIndex, heading.getAttribute("aria-sort") === "ascending" ? "up" : "down"].join("."));
  address.note({ sort: sorts.join("_") });
}

function search() {
  const isWanted = searchFor(byId("filter").value);
  for (const [row, entry] of searched) row.hidden = !isWanted(entry);
  sayHits(searched.filter(([row]) => !row.hidden).length, searched.length);
}

// The part that the address names, or the nearest there is, and what is wrong if it is not there.
function placeOf(state) {
  const datasets = [...document.querySelectorAll("[data-dataset]")], name = state.get("dataset");
  const dataset = name === null ? datasets.length === 1 && datasets[0] : datasets.find((each) => each.dataset.dataset === name);
  if (name !== null && !dataset) return [null, `This page has no data set called “${name}”.`];
  for (const kind of ["cluster", "motif", "partner"].filter((kind) => state.has(kind))) {
    const wanted = state.get(kind), rows = dataset ? [...dataset.querySelectorAll(`[data-${kind}]`)] : [];
    const row = rows.find((each) => each.dataset[kind] === wanted) ?? rows.find((each) => each.dataset.label === wanted);
    return row ? [row] : [dataset, `${dataset ? dataset.dataset.dataset : "This page"} has no ${kind} “${wanted}”.`];
  }
  const part = [...state].find(([, value]) => !value)?.[0];
  if (part && !byId(part)) return [null, `This page has no part called “${part}”.`];
  return [part ? byId(part) : name !== null && dataset];
}

// The keyboard goes on from where the reader was sent.
function goTo(place) {
  place.scrollIntoView({ block: place instanceof HTMLTableRowElement ? "center" : "start" });
  const target = place.querySelector(":scope > summary") ?? Object.assign(place, { tabIndex: -1 });
  target.focus({ preventScroll: true });
}

function show(state, seen) {
  showSorts(state.get("sort") ?? "");
  if (byId("filter")) {
    byId("filter").value = state.get("q") ?? "";
    search();
  }
  const [place, problem = ""] = placeOf(state);
  say("unknown", problem);
  document.querySelector(".named")?.classList.remove("named");
  if (place && place.matches("tr, li")) place.classList.add("named");
  for (let part = place; part; part = part.parentElement) if (part instanceof HTMLDetailsElement) part.open = true;
  if (problem) scrollTo(0, 0);
  else if (place && !seen) goTo(place);
  drawOpenLogos(document);
}

document.addEventListener("click", (event) => {
  const heading = event.target.closest(".sortable thead th");
  if (heading) {
    sortBy(heading.closest("table"), heading, heading.getAttribute("aria-sort") === "ascending" ? -1 : 1);
    noteSorts();
  }
  const dataset = event.target.closest("details.dataset > summary")?.parentNode;
  if (dataset && !dataset.open) address.note({ dataset: dataset.dataset.dataset, cluster: "", motif: "", partner: "" });
  const link = event.target.closest("a[href^='#']");
  if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
    event.preventDefault();
    const kept = [...address.read()].filter(([key]) => key === "q" || key === "sort");
    const next = address.of([...address.read(link.hash), ...kept]);
    if (next === location.hash) show(address.read(), false);
    else location.hash = next;
  }
});
document.addEventListener("toggle", ({ target }) => drawOpenLogos(target), true);
byId("filter")?.addEventListener("input", ({ target }) => {
  address.note({ q: target.value });
  search();
});
address.follow(show);
