// Shows the view that the address names, and searches, sorts and pages it. atlas.js has the views.
// Only the rows on show are made into elements, which keeps thousands of data sets quick.
const ROWS_AT_A_TIME = 50;

const table = document.querySelector("table");
let view, found, isWanted;

function show(state) {
  let problem;
  [view, problem = ""] = viewAt(state);
  say("unknown", problem);
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.textContent === view.title ? "page" : null;
  table.className = `atlas ${view.className ?? ""}`;
  byId("view").textContent = view.title;
  byId("about").replaceChildren(...[view.about].flat());
  table.tHead.replaceChildren(make("tr", {}, view.columns.map(headingOf)));
  isWanted = searchFor(state.get("q") ?? "");
  found = sorted(view.rows.map((row) => [view.matches(row, isWanted), row]).filter(([fit]) => fit), true, -1);
  const column = view.columns.find(({ heading }) => heading === state.get("sort"));
  const down = state.get("order") === "down";
  if (column) found = sorted(found.map((row) => [column.key(row), row]), column.numeric, down ? -1 : 1);
  view.columns.forEach((each, index) => {
    table.tHead.rows[0].cells[index].ariaSort = each === column ? (down ? "descending" : "ascending") : null;
  });
  sayHits(found.length, view.rows.length);
  table.tBodies[0].replaceChildren();
  showUpTo(Number(state.get("rows")) || ROWS_AT_A_TIME);
}

function showUpTo(count) {
  const body = table.tBodies[0];
  for (const row of found.slice(body.rows.length, count)) {
    const cells = view.columns.map(({ show, numeric }, index) => make(index ? "td" : "th", { className: numeric ? "n" : "" }, show(row, isWanted)));
    body.append(make("tr", {}, cells));
  }
  byId("more").hidden = body.rows.length === found.length;
  byId("more").textContent = `Show more (${whole(found.length - body.rows.length)} left)`;
}

function change(state) {
  address.note({ ...state, rows: "" });
  show(address.read());
}

function headingOf({ heading, numeric, unit = "" }, index) {
  const cell = make("th", { scope: "col", className: numeric ? "n" : "" }, make("button", { type: "button" }, heading), small(unit));
  cell.addEventListener("click", () => {
    const down = cell.ariaSort ? cell.ariaSort === "ascending" : numeric;
    change({ sort: heading, order: down ? "down" : "up" });
    table.tHead.rows[0].cells[index].firstChild.focus({ preventScroll: true });
  });
  return cell;
}

byId("filter").addEventListener("input", ({ target }) => change({ q: target.value }));
byId("more").addEventListener("click", () => {
  const rows = table.tBodies[0].rows.length + ROWS_AT_A_TIME;
  address.note({ rows });
  showUpTo(rows);
});
address.follow((state, seen) => {
  const wasShown = Boolean(view);
  byId("filter").value = state.get("q") ?? "";
  show(state);
  // The link that was followed is gone, so the keyboard goes on from the heading.
  if (wasShown) byId("view").focus({ preventScroll: true });
  if (!seen) scrollTo(0, 0);
});
