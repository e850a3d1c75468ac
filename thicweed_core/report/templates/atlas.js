// Only the rows on show are made into elements, which keeps thousands of data sets quick.
const ROWS_AT_A_TIME = 50;
const MOST_TAGS = 6;

const byId = (id) => document.getElementById(id);
const { datasets, motifs } = JSON.parse(byId("data").textContent);
const table = document.querySelector("table");

for (const dataset of datasets) dataset.holdings = [];
for (const motif of motifs) {
  motif.holdings = motif.holdings.map(([number, peaks, own, partner, enrichment, label, variants, logo]) => {
    const dataset = datasets[number];
    const holding = { motif, dataset, peaks, own, partner, enrichment, label, variants, logo, share: peaks / dataset.peaks };
    dataset.holdings.push(holding);
    return holding;
  });
}
for (const { holdings } of datasets) holdings.sort((a, b) => a.partner - b.partner || b.peaks - a.peaks);

// Text is only ever appended as text, so that no name can act as markup.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat().filter((child) => child !== ""));
  return element;
}

const whole = new Intl.NumberFormat("en").format;
const percent = (share) => (share === null ? "–" : share > 0 && share < 0.001 ? "<0.1%" : `${(100 * share).toFixed(1)}%`);
const fold = (times) => (times === null ? "–" : `${times > 1000 ? ">1,000" : times.toFixed(times < 9.95 ? 1 : 0)}×`);
const small = (text) => make("small", {}, text);
const addressOf = (motif) => `#motif=${encodeURIComponent(motif.name)}`;
const pageLink = (dataset) => make("a", { href: dataset.page }, dataset.name);
const describe = (dataset) => `${dataset.name} ${dataset.factor} ${dataset.cell}`;
const ownShare = (dataset) => (dataset.own === null ? null : dataset.own / dataset.peaks);
const withoutMotif = (dataset) => dataset.peaks - dataset.own - dataset.other;

function logoOf(heights, words) {
  const logo = make("span", { className: "logo", role: "img", ariaLabel: words });
  logo.style.setProperty("--columns", heights.length / 8);
  logo.dataset.heights = heights;
  if (heights) drawLogo(logo);
  return logo;
}

function tags(holdings, nameOf, linkOf) {
  const shown = holdings.slice(0, MOST_TAGS).flatMap((holding) => {
    const className = `tag${holding.own ? " own" : ""}${holding.partner ? " partner" : ""}`;
    const share = make("i", {}, percent(holding.share));
    return [make("a", { className, href: linkOf(holding) }, nameOf(holding), " ", share), " "];
  });
  const rest = holdings.length - MOST_TAGS;
  return rest > 0 ? [...shown, small(`and ${whole(rest)} more`)] : shown;
}

// A data set can hold a motif both as a cluster and as a partner.
function oneForEachDataset(holdings) {
  const seen = new Set();
  return holdings.filter(({ dataset }) => !seen.has(dataset) && seen.add(dataset));
}

function sharesOf(dataset) {
  const parts = [["own", dataset.own], ["other", dataset.other], ["", withoutMotif(dataset)]];
  const bars = parts.map(([className, peaks]) => make("span", { className, style: `flex:${peaks ?? 0}` }));
  return make("div", { className: "shares" }, bars);
}

// A column has a heading, a key to sort by, and its cell's content. A key of null sorts last.
const words = (heading, key, show = key) => ({ heading, key, show });
const numbers = (heading, key, format) => ({ heading, key, show: (row) => format(key(row)), numeric: true });

const KEY = "Green marks the factor's own site, and an outline a partner, which lies beside other motifs. ";
const MOTIFS = {
  title: "Motifs",
  about: `Clusters of different data sets count as one motif if they have the same label or alike logos. ${KEY}Percentages are shares of a data set's peaks. Click a motif for all of its data sets.`,
  rows: motifs,
  text: (m) => `${m.name} ${m.labels.join(" ")} ${m.consensus}`,
  columns: [
    words("Motif", (m) => m.name, (m) => [
      make("a", { href: addressOf(m) }, m.name),
      small(m.labels.length ? `also ${m.labels.slice(0, 3).join("; ")}${m.labels.length > 3 ? "; …" : ""}` : ""),
    ]),
    words("Logo", (m) => m.consensus, (m) => logoOf(m.logo, m.consensus)),
    numbers("Data sets", (m) => m.datasets, whole),
    numbers("As own site", (m) => m.own, whole),
    numbers("Median share", (m) => m.share, percent),
    words("Found in", (m) => m.holdings[0].dataset.name, (m) => tags(oneForEachDataset(holdingsSought(m)), (h) => h.dataset.name, (h) => h.dataset.page)),
  ],
};
const DATASETS = {
  title: "Data sets",
  about: `${KEY}A dash means that the factor or its site is not known. Click a data set for its page.`,
  rows: datasets,
  text: (d) => `${describe(d)} ${d.holdings.map((h) => `${h.motif.name} ${h.label}`).join(" ")}`,
  columns: [
    words("Data set", (d) => d.name, (d) => [pageLink(d), small(d.controls ? "" : "no controls")]),
    words("Factor", (d) => d.factor || null, (d) => d.factor),
    words("Cell", (d) => d.cell || null, (d) => d.cell),
    numbers("Peaks", (d) => d.peaks, whole),
    numbers("Own site", ownShare, percent),
    numbers("Other motif", (d) => d.other / d.peaks, percent),
    numbers("No motif", (d) => withoutMotif(d) / d.peaks, percent),
    words("Motifs", (d) => d.holdings[0]?.motif.name ?? null, (d) => d.holdings.length
      ? [sharesOf(d), ...tags(d.holdings, (h) => h.motif.name, (h) => addressOf(h.motif))]
      : make("span", { className: "faint" }, "no motif")),
  ],
};
const viewOf = (motif) => ({
  title: motif.name,
  about: "The data sets that hold this motif, each with the logo of its largest variant. Enrichment is the share of peaks over that of controls. A dash means not known.",
  rows: motif.holdings,
  text: (h) => `${describe(h.dataset)} ${h.label}`,
  columns: [
    words("Data set", (h) => h.dataset.name, (h) => pageLink(h.dataset)),
    words("Factor", (h) => h.dataset.factor || null, (h) => [h.dataset.factor, small(h.dataset.cell)]),
    words("Logo", (h) => h.logo, (h) => logoOf(h.logo, h.label)),
    words("Label", (h) => h.label || null, (h) => [h.label, small(h.partner ? "partner" : h.variants > 1 ? `${h.variants} variants` : "")]),
    words("Own site", (h) => (h.own === null ? null : String(!h.own)), (h) => (h.own ? make("span", { className: "tag own" }, "yes") : h.own === null ? "–" : "no")),
    numbers("Peaks", (h) => h.peaks, whole),
    numbers("Share", (h) => h.share, percent),
    numbers("Enrichment", (h) => h.enrichment, fold),
  ],
});

let view, order, found;

// The words of the search that `text` lacks.
function lacking(text, wanted = byId("filter").value.toLowerCase().split(/\s+/)) {
  const lower = text.toLowerCase();
  return wanted.filter((word) => !lower.includes(word));
}

// A motif is also found by its data sets, if one of them has all the words that it lacks itself.
function holdingsSought(motif) {
  const wanted = lacking(MOTIFS.text(motif));
  return motif.holdings.filter(({ dataset }) => !lacking(describe(dataset), wanted).length);
}

function search() {
  found = view.rows.filter((row) => (view === MOTIFS ? holdingsSought(row).length : !lacking(view.text(row)).length));
  if (order) {
    const { key, numeric } = order.column;
    const compare = numeric ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
    const keyed = found.map((row) => [key(row), row]);
    keyed.sort(([a], [b]) => (a === null || b === null ? (a === null) - (b === null) : order.sign * compare(a, b)));
    found = keyed.map(([, row]) => row);
  }
  byId("count").textContent = found.length < view.rows.length ? `${whole(found.length)} of ${whole(view.rows.length)}` : "";
  table.tBodies[0].replaceChildren();
  showMore();
}

function showMore() {
  const body = table.tBodies[0];
  for (const row of found.slice(body.rows.length, body.rows.length + ROWS_AT_A_TIME)) {
    const cells = view.columns.map(({ show, numeric }, index) => make(index ? "td" : "th", { className: numeric ? "n" : "" }, show(row)));
    body.append(make("tr", {}, cells));
  }
  byId("more").hidden = body.rows.length === found.length;
  byId("more").textContent = `Show more (${whole(found.length - body.rows.length)} left)`;
}

function headingOf(column) {
  const heading = make("th", { scope: "col", className: column.numeric ? "n" : "" }, make("button", { type: "button" }, column.heading));
  heading.addEventListener("click", () => {
    order = { column, sign: order?.column === column ? -order.sign : column.numeric ? -1 : 1 };
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
    search();
  });
  return heading;
}

function openView() {
  const name = new URLSearchParams(location.hash.slice(1)).get("motif");
  const motif = motifs.find((each) => each.name === name);
  view = motif ? viewOf(motif) : location.hash === "#datasets" ? DATASETS : MOTIFS;
  order = null;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.textContent === view.title ? "page" : null;
  }
  byId("view").textContent = view.title;
  byId("about").textContent = view.about;
  table.tHead.replaceChildren(make("tr", {}, view.columns.map(headingOf)));
  search();
}

byId("filter").addEventListener("input", search);
byId("more").addEventListener("click", showMore);
addEventListener("hashchange", () => {
  byId("filter").value = "";
  openView();
  scrollTo(0, 0);
});
openView();
