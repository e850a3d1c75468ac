// The atlas's data, and its views: what each lists, and how it draws a row. atlas_view.js shows them.
const MOST_TAGS = 6;
const DOUBT = {{ DOUBT|tojson }};

const { datasets, motifs } = JSON.parse(byId("data").textContent);

for (const dataset of datasets) Object.assign(dataset, { holdings: [], entry: findable({ names: [dataset.name, dataset.factor, dataset.cell] }) });
for (const motif of motifs) {
  motif.entry = findable({ labels: [motif.name, ...motif.labels], words: [motif.consensus] });
  motif.holdings = motif.holdings.map(([index, peaks, own, partner, enrichment, label, variants, logo, number, doubtful, words, ubiquitous]) => {
    const dataset = datasets[index], entry = findable({ labels: [label, doubtful ? "doubtful" : "", ubiquitous ? "ubiquitous" : ""], words });
    const holding = { motif, dataset, peaks, own, partner, enrichment, label, variants, logo, number, doubtful, ubiquitous, entry, share: peaks / dataset.peaks };
    dataset.holdings.push(holding);
    return holding;
  });
}
for (const { holdings } of datasets) holdings.sort((a, b) => a.ubiquitous - b.ubiquitous || a.partner - b.partner || b.peaks - a.peaks);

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
const clusterAddress = ({ dataset, partner, number }) => `${dataset.page}#${partner ? "partner" : "cluster"}=${number}`;
const link = (href, text) => make("a", { href }, unbroken(text));
const ownShare = (dataset) => (dataset.own === null ? null : dataset.own / dataset.peaks);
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

// A data set can hold a motif both as a cluster and as a partner.
function oneForEachDataset(holdings) {
  const seen = new Set();
  return holdings.filter(({ dataset }) => !seen.has(dataset) && seen.add(dataset));
}

function sharesOf(dataset) {
  const parts = [["own", dataset.own], ["other", dataset.other], ["beside", dataset.partner_only], ["", dataset.none]];
  const bars = parts.map(([className, peaks]) => make("span", { className, style: `flex:${peaks ?? 0}` }));
  return make("div", { className: "shares" }, bars);
}

function firstSpecific({ specific }) {
  if (!specific?.length) return make("span", { className: "faint" }, specific ? "none found" : "–");
  return [logoOf(specific[0].logo, specific[0].consensus), small(`score ${specific[0].score.toFixed(1)}`)];
}

// A column has a heading, a key to sort by, and its cell's content. A key of null sorts last.
const words = (heading, key, show = key) => ({ heading, key, show });
const numbers = (heading, unit, key, format) => ({ heading, unit, key, show: (row) => format(key(row)), numeric: true });

// A view has `rows`, `columns`, and `matches`, which puts a row to the test of `searchFor`.
const matches = (holding, isWanted) => isWanted(holding.entry, holding.motif.entry, holding.dataset.entry);
const KEY = `Green marks the factor's own site, and an outline a partner, which lies beside other motifs. ${DOUBT} `;
const MOTIFS = {
  title: "Motifs",
  about: `Clusters of different data sets count as one motif if their logos are alike, and variants go with it. ${KEY}Percentages are shares of a data set's peaks. Click a motif for all of its data sets.`,
  rows: motifs,
  matches: (m, isWanted) => m.holdings.some((h) => matches(h, isWanted)),
  columns: [
    words("Motif", (m) => m.name, (m) => [
      link(addressOf(m), m.name),
      small(unbroken(m.labels.length ? `also ${m.labels.slice(0, 3).join("; ")}${m.labels.length > 3 ? "; …" : ""}` : "")),
    ]),
    words("Logo", (m) => m.consensus, (m) => logoOf(m.logo, m.consensus)),
    numbers("Data sets", "that report it", (m) => m.datasets, whole),
    numbers("As own site", "data sets", (m) => m.own, whole),
    numbers("Median share", "of their peaks", (m) => m.share, percent),
    words("Found in", (m) => m.holdings[0].dataset.name, (m, isWanted) =>
      tags(oneForEachDataset(m.holdings.filter((h) => matches(h, isWanted))), (h) => h.dataset.name, clusterAddress)),
  ],
};
const DATASETS = {
  title: "Data sets",
  about: `${KEY}Beyond chance is the share of peaks in a motif's cluster, less that of controls. A dash means not known. Click a data set for its page.`,
  rows: datasets,
  matches: (d, isWanted) => isWanted(d.entry, ...d.holdings.flatMap((h) => [h.entry, h.motif.entry])),
  columns: [
    words("Data set", (d) => d.name, (d) => [link(d.page, d.name), small(d.controls ? "" : "no controls")]),
    words("Factor", (d) => d.factor || null, (d) => unbroken(d.factor)),
    words("Cell", (d) => d.cell || null, (d) => unbroken(d.cell)),
    ...(datasets.some((d) => d.specific) ? [words("First specific motif", (d) => d.specific?.[0]?.consensus ?? null, firstSpecific)] : []),
    numbers("Peaks", "kept", (d) => d.peaks, whole),
    numbers("Beyond chance", "of peaks", (d) => (d.beyond_chance === null ? null : d.beyond_chance / d.peaks), percent),
    { ...numbers("Own site", "of peaks", ownShare), show: (d) => (d.own === 0 ? small(d.own_word) : percent(ownShare(d))) },
    numbers("Other motif", "of peaks", (d) => d.other / d.peaks, percent),
    numbers("Only a partner", "of peaks", (d) => d.partner_only / d.peaks, percent),
    numbers("No motif", "of peaks", (d) => d.none / d.peaks, percent),
    words("Motifs", (d) => d.holdings[0]?.motif.name ?? null, (d) => d.holdings.length
      ? [sharesOf(d), ...tags(d.holdings, (h) => h.motif.name, clusterAddress)]
      : make("span", { className: "faint" }, "none found")),
  ],
};
const HOLDING_COLUMNS = [
  words("Logo", (h) => h.logo, (h) => logoOf(h.logo, h.label)),
  words("Label", (h) => h.label || null, (h) => [
    ...unbroken(h.label), " ", ...flags(h),
    small([make("a", { href: clusterAddress(h) }, `${h.partner ? "partner" : "cluster"} ${h.number}`), h.variants > 1 ? `, of ${h.variants} variants` : ""]),
  ]),
  words("Own site", (h) => (h.own === null ? null : String(!h.own)), (h) => (h.own ? make("span", { className: "tag own" }, "yes") : h.own === null ? "–" : "no")),
  numbers("Peaks", "", (h) => h.peaks, whole),
  numbers("Share", "of peaks", (h) => h.share, percent),
  numbers("Enrichment", "1× is chance", (h) => h.enrichment, fold),
];
const ABOUT_HOLDINGS = `Each logo is that of the largest variant. Enrichment is the share of peaks over that of controls. ${DOUBT} A dash means not known.`;
const motifView = (motif) => ({
  title: motif.name,
  about: ["The data sets that report this motif. Others may hold it too", ...(motif.column === null
    ? [", but it was not measured"]
    : [": see ", make("a", { href: address.of({ measured: motif.name }) }, "its share in every data set")]), `. ${ABOUT_HOLDINGS}`],
  rows: motif.holdings,
  matches,
  columns: [
    words("Data set", (h) => h.dataset.name, (h) => link(clusterAddress(h), h.dataset.name)),
    words("Factor", (h) => h.dataset.factor || null, (h) => [...unbroken(h.dataset.factor), small(h.dataset.cell)]),
    ...HOLDING_COLUMNS,
  ],
});
const datasetView = (dataset) => ({
  title: dataset.name,
  about: ["The motifs of this data set, which has ", make("a", { href: dataset.page }, "a page of its own"), `. ${ABOUT_HOLDINGS}`],
  rows: dataset.holdings,
  matches,
  columns: [words("Motif", (h) => h.motif.name, (h) => link(addressOf(h.motif), h.motif.name)), ...HOLDING_COLUMNS],
});
