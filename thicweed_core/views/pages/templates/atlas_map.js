// The views of each motif's share of every data set, whether or not it was reported there.
const COLUMNS_AT_A_TIME = 30;
const ABOUT_SCAN = `${SHARE} Where a motif was not found, it is estimated from up to {{ scan.SAMPLE|number }} peaks and controls. `;

const reportOf = (dataset, motif) => dataset.holdings.find((holding) => holding.motif === motif);
const byName = (dataset, isWanted) => isWanted(dataset.entry);

// A share and its bounds come as thousandths, each in two digits of base 36. Null is not measured.
function measured(dataset, motif) {
  const [share, low, high] = [0, 2, 4].map((at) => motif.column === null ? null : parseInt(dataset.shares.substr(6 * motif.column + at, 2), 36) / 1000);
  return reportOf(dataset, motif) ?? { share, low, high };
}

function heat(dataset, motif) {
  const { share, low, high } = measured(dataset, motif), title = `${motif.name} in ${dataset.name}: `;
  if (share === null) return make("span", { className: "heat unmeasured", title: `${title}not measured` }, "–");
  const depth = low ? Math.sqrt(Math.min(share / 0.5, 1)) : 0;
  const cell = make("span", {
    className: `heat${reportOf(dataset, motif) ? " reported" : ""}${depth > 0.7 ? " deep" : ""}`,
    title: `${title}${percent(share)} of peaks (${percent(low)} to ${percent(high)})`,
  }, (100 * share).toFixed(0));
  cell.style.setProperty("--depth", depth.toFixed(2));
  return cell;
}

// A search for motifs picks columns, and one for data sets picks rows.
function mapView(state) {
  const query = state.get("q") ?? "", isWanted = searchFor(query), fits = (dataset, motif) => isWanted(dataset.entry, motif.entry);
  const isNamed = datasets.some(({ name }) => query.split(/\s*,\s*/).includes(name));
  const alone = isNamed ? motifs : motifs.filter((motif) => isWanted(motif.entry));
  const wanted = alone.length ? alone : motifs.filter((motif) => datasets.some((dataset) => fits(dataset, motif)));
  const pages = Math.max(Math.ceil(wanted.length / COLUMNS_AT_A_TIME), 1);
  const page = Math.min(Math.max(Math.floor(state.get("map")) || 1, 1), pages);
  const first = (page - 1) * COLUMNS_AT_A_TIME, shown = wanted.slice(first, first + COLUMNS_AT_A_TIME);
  const turn = (to, text) => (to >= 1 && to <= pages ? [" ", make("a", { href: address.of({ ...Object.fromEntries(state), map: to }) }, text)] : []);
  return {
    title: "Map",
    className: "map",
    about: [
      `Each cell is a share in percent, and is coloured unless its interval reaches 0. A frame marks where the motif was reported, and hatching where it was not measured. ${ABOUT_SCAN}Click a motif to sort by it. `,
      make("b", {}, shown.length ? `Motifs ${first + 1} to ${first + shown.length} of ${whole(wanted.length)}.` : motifs.length ? "" : "No motif was found."),
      ...turn(page - 1, "Previous"), ...turn(page + 1, "Next"),
    ],
    rows: datasets,
    matches: isNamed || !motifs.length ? byName : (dataset) => wanted.some((motif) => fits(dataset, motif)),
    columns: [DATASETS.columns[0], ...shown.map((motif) => ({ heading: motif.name, key: (d) => measured(d, motif).share, show: (d) => heat(d, motif), numeric: true }))],
  };
}

// Those that report it come first.
const motifView = (motif) => ({
  title: motif.name,
  about: [logoOf(motif.logo, motif.consensus), `${ABOUT_SCAN}${ABOUT_HOLDINGS}`],
  rows: [...motif.holdings, ...datasets.filter((dataset) => motif.column !== null && !reportOf(dataset, motif))
    .map((dataset) => ({ motif, dataset, entry: motif.entry, own: null, enrichment: null, ...measured(dataset, motif) }))
    .sort((a, b) => b.share - a.share)],
  matches,
  columns: [
    words("Data set", (h) => h.dataset.name, (h) => link(h.id ? clusterAddress(h) : h.dataset.page, h.dataset.name)),
    words("Factor", (h) => h.dataset.factor || null, (h) => [...unbroken(h.dataset.factor), small(h.dataset.cell)]),
    ...HOLDING_COLUMNS,
  ],
});

// The view that an address names, and what is wrong if there is none.
function viewAt(state) {
  for (const [key, noun, all, viewOf] of [["motif", "motif", MOTIFS, motifView], ["measured", "motif", MOTIFS, motifView], ["dataset", "data set", DATASETS, datasetView]]) {
    if (!state.has(key)) continue;
    const named = all.rows.find(({ name }) => name === state.get(key));
    return named ? [viewOf(named)] : [all, `This atlas has no ${noun} called “${state.get(key)}”. Here are all.`];
  }
  if (state.has("map")) return [mapView(state)];
  const part = [...state].find(([key, value]) => !value && !["motifs", "datasets", "failed"].includes(key));
  return [state.has("datasets") ? DATASETS : MOTIFS, part && `This atlas has no part called “${part[0]}”.`];
}
