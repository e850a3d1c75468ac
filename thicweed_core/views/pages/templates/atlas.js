// The atlas's data, and its views: what each lists, and how it draws a row. atlas_view.js shows them.
const MOST_TAGS = 6;
const { datasets, motifs } = JSON.parse(byId("data").textContent);
const MARKS = {{ DOUBT|tojson }} + (datasets.some((d) => d.specific) ? ` ${ {{ UBIQUITOUS|tojson }} }` : "");

for (const dataset of datasets) Object.assign(dataset, { holdings: [], entry: findable({ names: [dataset.name, dataset.factor, dataset.cell] }) });
for (const motif of motifs) {
  motif.entry = findable({ labels: [motif.name, ...motif.labels], words: [motif.consensus] });
  motif.holdings = motif.holdings.map(([index, share, low, high, isOwn, role, enrichment, label, found, isCommon, logo, doubtful, words]) => {
    const own = { yes: true, no: false }[isOwn] ?? null, ubiquitous = isCommon === "yes", partner = role === "partner", id = found.split(" ")[0];
    const dataset = datasets[index], entry = findable({ labels: [label ??= "", doubtful ? "doubtful" : "", ubiquitous ? "ubiquitous" : ""], words });
    const holding = { motif, dataset, share, low, high, own, partner, enrichment, label, logo, id, doubtful, ubiquitous, entry };
    dataset.holdings.push(holding);
    return holding;
  }).sort((a, b) => b.share - a.share);
}
for (const { holdings } of datasets) holdings.sort((a, b) => b.own - a.own || a.ubiquitous - b.ubiquitous || b.share - a.share);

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
// A name may break after a space or a slash, and if long after an underscore.
const unbroken = (text) => text.split(text.length > 20 ? /(?<=[\s/_])/ : /(?<=[\s/])/).flatMap((word) => [make("span", { className: "word" }, word.trimEnd()), word.endsWith(" ") ? " " : make("wbr", {})]);
const addressOf = (motif) => address.of({ motif: motif.name });
const clusterAddress = ({ dataset, id }) => `${dataset.page}#${id.replace("_", "=")}`;
const link = (href, text) => make("a", { href }, unbroken(text));
const ownShare = (dataset) => dataset.holdings.find((holding) => holding.own)?.share ?? null;
const median = (holdings) => (holdings[(holdings.length - 1) >> 1].share + holdings[holdings.length >> 1].share) / 2 || null;
const range = (known) => small(known?.share == null ? "" : `${(100 * known.low).toFixed(1)} to ${percent(known.high)}`);
const marksOf = (holding) => ["doubtful", "ubiquitous"].filter((mark) => holding[mark]);
const flags = (holding) => marksOf(holding).map((mark) => make("span", { className: "tag flag" }, mark));

function logoOf(heights, words) {
  const logo = make("span", { className: "logo", role: "img", ariaLabel: words });
  logo.style.setProperty("--columns", heights.length / 8);
  logo.dataset.heights = heights;
  if (heights) drawLogo(logo);
  return logo;
}

function tags(holdings, nameOf, linkOf) {
  const shown = holdings.slice(0, MOST_TAGS).flatMap((holding) => {
    const className = `tag${holding.own ? " own" : ""}${holding.partner ? " partner" : ""}${holding.doubtful ? " doubtful" : ""}`;
    const share = make("i", {}, [percent(holding.share), ...marksOf(holding)].join(", "));
    return [make("a", { className, href: linkOf(holding) }, nameOf(holding), " ", share), " "];
  });
  const rest = holdings.length - MOST_TAGS;
  return rest > 0 ? [...shown, small(`and ${whole(rest)} more`)] : shown;
}

const comparedIn = ({ comparisons }) => comparisons.map(([name, href]) => small(["compared in ", link(href, name)]));

function firstSpecific({ specific }) {
  if (!specific?.length) return make("span", { className: "faint" }, specific ? "none found" : "–");
  return [logoOf(specific[0].logo, specific[0].consensus), small(`score ${specific[0].score.toFixed(1)}`)];
}

// A column has a heading, a key to sort by, and its cell's content. A key of null sorts last.
const words = (heading, key, show = key) => ({ heading, key, show });
const numbers = (heading, unit, key, format) => ({ heading, unit, key, show: (row) => format(key(row)), numeric: true });

// A view has `rows`, `columns`, and `matches`, which puts a row to the test of `searchFor`.
// Rows that give a higher number come first.
const matches = (holding, isWanted) => isWanted(holding.entry, holding.motif.entry, holding.dataset.entry);
const KEY = `Green marks the factor's own site, and an outline a partner, which leads no cluster. ${MARKS} `;
const SHARE = "A share is that of the peaks which hold a site, beyond what the controls give.";
const MOTIFS = {
  title: "Motifs",
  about: `The motifs of different data sets count as one if their logos are alike. ${KEY}${SHARE} Click a motif for all of its data sets.`,
  rows: motifs,
  matches: (m, isWanted) => isWanted(m.entry) + m.holdings.some((h) => isWanted(h.entry, m.entry)) + m.holdings.some((h) => matches(h, isWanted)),
  columns: [
    words("Motif", (m) => m.name, (m) => [
      link(addressOf(m), m.name),
      small(unbroken(m.labels.length ? `also ${m.labels.slice(0, 3).join("; ")}${m.labels.length > 3 ? "; …" : ""}` : "")),
    ]),
    words("Logo", (m) => m.consensus, (m) => logoOf(m.logo, m.consensus)),
    numbers("Data sets", "that report it", (m) => m.holdings.length, whole),
    numbers("As own site", "data sets", (m) => m.holdings.filter((h) => h.own).length, whole),
    numbers("Median share", "of their peaks", (m) => median(m.holdings), percent),
    words("Found in", (m) => m.holdings[0].dataset.name, (m, isWanted) =>
      tags(m.holdings.filter((h) => matches(h, isWanted)), (h) => h.dataset.name, clusterAddress)),
  ],
};
const DATASETS = {
  title: "Data sets",
  about: `${KEY}${SHARE} A dash means not known. Click a data set for its page.`,
  rows: datasets,
  matches: (d, isWanted) => isWanted(d.entry, ...d.holdings.flatMap((h) => [h.entry, h.motif.entry])),
  columns: [
    words("Data set", (d) => d.name, (d) => [link(d.page, d.name), small(d.controls ? "" : "no controls"), ...comparedIn(d)]),
    words("Factor", (d) => d.factor || null, (d) => unbroken(d.factor)),
    words("Cell", (d) => d.cell || null, (d) => unbroken(d.cell)),
    ...(datasets.some((d) => d.specific) ? [words("First specific motif", (d) => d.specific?.[0]?.consensus ?? null, firstSpecific)] : []),
    numbers("Peaks", "kept", (d) => d.peaks, whole),
    { ...numbers("Own site", "of peaks", ownShare), show: (d) => (ownShare(d) === null && d.own_word ? small(d.own_word) : percent(ownShare(d))) },
    words("Motifs", (d) => d.holdings[0]?.motif.name ?? null, (d) => d.holdings.length
      ? tags(d.holdings, (h) => h.motif.name, clusterAddress)
      : make("span", { className: "faint" }, "none found")),
  ],
};
const HOLDING_COLUMNS = [
  words("Logo", (h) => h.logo ?? null, (h) => (h.id ? logoOf(h.logo, h.label) : "")),
  words("Label", (h) => h.label || null, (h) => !h.id ? small("not found, but measured") : [
    ...unbroken(h.label), " ", ...flags(h),
    small(make("a", { href: clusterAddress(h) }, h.id.replace("_", " "))),
  ]),
  words("Own site", (h) => (h.own === null ? null : String(!h.own)), (h) => (h.own ? make("span", { className: "tag own" }, "yes") : h.own === null ? "–" : "no")),
  { ...numbers("Share", "of peaks", (h) => h.share), show: (h) => [percent(h.share), range(h)] },
  numbers("Enrichment", "1× is chance", (h) => h.enrichment, fold),
];
const ABOUT_HOLDINGS = `Enrichment is the share of peaks with a listed site over that of controls. ${MARKS} A dash means not known.`;
const datasetView = (dataset) => ({
  title: dataset.name,
  about: ["The motifs of this data set, which has ", make("a", { href: dataset.page }, "a page of its own"), `. ${SHARE} ${ABOUT_HOLDINGS}`, ...comparedIn(dataset)],
  rows: dataset.holdings,
  matches,
  columns: [words("Motif", (h) => h.motif.name, (h) => link(addressOf(h.motif), h.motif.name)), ...HOLDING_COLUMNS],
});
