// What a biologist types: names in any spelling, everyday names, and DNA words on either strand.
const EVERYDAY = {{ EVERYDAY|tojson }};
// A bit for each of A, C, G and T that a letter allows. Reversing the bits gives the complement.
const BASES = { a: 1, c: 2, g: 4, t: 8, u: 8, r: 5, y: 10, s: 6, w: 9, k: 12, m: 3, b: 14, d: 13, h: 11, v: 7, n: 15 };

const keyOf = (name) => name.toLowerCase().replace(/κ|kappa/g, "k").replace(/α|alpha/g, "a").replace(/β|beta/g, "b").replace(/[^\p{L}\p{N}]/gu, "");
const basesOf = (letters) => [...letters.toLowerCase()].map((letter) => BASES[letter]);
const flipped = (bases) => bases.map((b) => ((b & 1) << 3) | ((b & 2) << 1) | ((b & 4) >> 1) | (b >> 3)).reverse();

// Something to find: by any `names`, by the `labels` of its motifs, and by their consensus `words`.
function findable({ names = [], labels = [], words = [] }) {
  const keys = (texts) => texts.flatMap((text) => text.split(/[\s/]+|::/)).map(keyOf).filter(Boolean);
  return { keys: keys([...names, ...labels]), stems: keys(labels), words: words.map(basesOf) };
}

// A longer word may have a few letters that the consensus leaves open. A choice of two is half open.
function holdsWord(consensus, word) {
  const choices = (bases) => [1, 2, 4, 8].filter((base) => bases & base).length;
  const spare = Math.max(word.filter((base) => base !== BASES.n).length - 4, 0) / 2;
  for (let start = -word.length; start < consensus.length; start++) {
    const under = word.map((_, at) => consensus[start + at] ?? BASES.n);
    const open = word.reduce((sum, base, at) => sum + Math.log2(choices(under[at]) / choices(base & under[at])) / 2, 0);
    if (open <= spare) return true;
  }
  return false;
}

function dnaTest(key) {
  if (!/^([acgtu]{4,}|[acgturyswkmbdhvn]{6,})$/.test(key)) return () => false;
  const strands = [basesOf(key), flipped(basesOf(key))];
  return ({ words }) => words.some((consensus) => strands.some((word) => holdsWord(consensus, word)));
}

function wordTest(key) {
  const meant = Object.hasOwn(EVERYDAY, key) ? EVERYDAY[key] : [], dna = [key, ...meant].map(dnaTest);
  // A label may be a family's stem: GATA stands for GATA1 too.
  const isMember = (name, stem) => /^[a-z]{2,}$/.test(stem) && name.startsWith(stem) && /^[a-z]?\d+$/.test(name.slice(stem.length));
  return (entry) =>
    entry.keys.some((name) => name.includes(key) || meant.some((each) => name.startsWith(each))) ||
    entry.stems.some((stem) => [key, ...meant].some((name) => isMember(name, stem))) ||
    dna.some((test) => test(entry));
}

// A test of some `findable`s together: they must have every word. Commas part alternatives.
function searchFor(query) {
  const alternatives = query.replace(/\s+(?=box\b)/gi, "").split(",")
    .map((words) => words.split(/[\s/]+|::/).map(keyOf).filter(Boolean).map(wordTest))
    .filter((tests) => tests.length);
  return (...entries) => !query.trim() || alternatives.some((tests) => tests.every((test) => entries.some(test)));
}

function sayHits(hits, all) {
  const query = byId("filter").value.trim();
  byId("count").textContent = hits && hits < all ? `${hits.toLocaleString("en")} of ${all.toLocaleString("en")}` : "";
  say("nothing", hits || !query ? "" : `Nothing matches “${query}”. A motif that was not reported may still be in the peaks.`);
}
