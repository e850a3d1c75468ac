"""HMS (Hu et al. 2010): several chains find a motif, and masking it lets them find the next."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.shuffling import shuffled
from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.base.relatives import copy_sets, left_out
from thicweed_core.base.sequences import N, Sequences, joined
from thicweed_core.base.statistics import corrected, is_significant, log10_binomial_tail
from thicweed_core.finders.dependency import describe_groups
from thicweed_core.finders.hms.chain import Chain, priorities
from thicweed_core.finders.kernels.lmers import count_words
from thicweed_core.finders.matrices import as_motif, frequencies, word_bases
from thicweed_core.finders.result import Finding, FoundMotif, ranked
from thicweed_core.finders.scanner import Scanner
from thicweed_core.finders.settings import HmsSettings

_LEFT_OUT = 1 / 3
_MAX_EXPLORED = 3000  # sequences that every chain sees; the best chain goes on to all
_REFINING_PASSES = 8
_SEED_LENGTHS = (6, 8)
_SEED_SITES = 4.0  # with the pseudocounts, each letter of a starting word has 75%
_TOP_SHARES = 0.5 * 0.7 ** np.arange(12)  # of sequences and shuffles that count as having a motif


def search(
    sequences: Sequences, settings: HmsSettings, workers: Workers, report: Report
) -> Finding:
    rng = np.random.default_rng(settings.seed)
    explored, tested = _split(sequences, rng)
    masked, motifs = sequences, []
    for number in range(1, settings.max_motifs + 1):
        report(f"Motif {number}: running {settings.chains} chains")
        both = joined([masked, shuffled(masked, rng)])
        scanner = Scanner(both, slice(len(sequences)))
        best = _best_chain(scanner, explored, settings, workers, rng)
        log10_p = _significance(best, tested, len(sequences))
        if not is_significant(log10_p):
            break
        report(f"Motif {number}: refining on all sequences")
        chain = Chain(scanner, np.arange(len(sequences)), best.alignment.counts, settings, rng)
        chain.refine(_REFINING_PASSES)
        if (gain := chain.log_likelihood()) <= chain.cost():
            break
        motif = as_motif(frequencies(chain.alignment.counts[:, :4]))
        details = {
            "log_likelihood": round(gain, 1),
            "dependent": describe_groups(chain.groups) or None,
        }
        # Ranked by likelihood, a long piece of a repeat family would beat a short, common motif.
        motifs.append(FoundMotif(motif, chain.sites, -log10_p, log10_p, details))
        masked = _without_motif(masked, chain)
    return Finding(sequences, settings, ranked(motifs, settings))


def _split(sequences: Sequences, rng: np.random.Generator) -> tuple[NDArray, NDArray]:
    """The rows that the chains explore, stronger peaks first, and one of each other family."""
    labels = copy_sets(sequences)
    rows = np.flatnonzero(~left_out(labels, _LEFT_OUT, rng))
    if len(rows) > _MAX_EXPLORED:
        chance = priorities(len(rows), 0) / len(rows)
        rows = np.sort(rng.choice(rows, _MAX_EXPLORED, replace=False, p=chance))
    return rows, np.setdiff1d(labels, labels[rows])


def _best_chain(
    scanner: Scanner,
    rows: NDArray[np.int64],
    settings: HmsSettings,
    workers: Workers,
    rng: np.random.Generator,
) -> Chain:
    """Half the chains start from enriched words, and the rest from windows near summits."""
    words = _enriched_words(scanner.sequences, rows, settings.chains // 2)
    widths = np.linspace(settings.min_width, settings.max_width, settings.chains - len(words))
    starts = [_padded(word, settings) for word in words]
    starts += [_central_window(scanner.sequences, rows, round(width), rng) for width in widths]

    def run(start: tuple[NDArray[np.uint8], np.random.Generator]) -> tuple[float, Chain]:
        word, own_rng = start
        chain = Chain(scanner, rows, _SEED_SITES * np.eye(5)[word], settings, own_rng).explore()
        return chain.log_likelihood(), chain

    chains = workers.map(run, zip(starts, rng.spawn(len(starts)), strict=True))
    return max(chains, key=lambda entry: entry[0])[1]


def _enriched_words(
    both: Sequences, rows: NDArray[np.int64], count: int
) -> list[NDArray[np.uint8]]:
    """The words that these rows hold most in excess of their shuffles, of each length in turn."""
    parts, lists = (both.take(rows), both.take(rows + len(both) // 2)), []
    for length in _SEED_LENGTHS:
        longest = max(int(both.lengths.max()), 1)
        real, fake = (count_words(p.codes, p.offsets, longest, length) for p in parts)
        excess = (real - fake) / np.sqrt(real + fake + 1)
        lists.append(word_bases(np.argsort(-excess, kind="stable")[:count], length))
    return [word for words in zip(*lists, strict=True) for word in words][:count]


def _padded(word: NDArray[np.uint8], settings: HmsSettings) -> NDArray[np.uint8]:
    spare = max(settings.min_width - len(word), 0)
    return np.pad(word[: settings.max_width], (spare // 2, spare - spare // 2), constant_values=N)


def _central_window(
    sequences: Sequences, rows: NDArray[np.int64], width: int, rng: np.random.Generator
) -> NDArray[np.uint8]:
    row = rng.choice(rows, 1, p=priorities(len(rows), 0) / len(rows))
    start = (sequences.lengths[row] - width) // 2 + rng.integers(-width // 2, width // 2 + 1)
    return sequences.windows(row, start, np.zeros(1, bool), width)[0]


def _significance(best: Chain, rows: NDArray[np.int64], count: int) -> float:
    """Do left-out sequences hold the motif more often than their own shuffles? McNemar's test."""
    if not len(rows):
        return 0.0
    pairs = np.concatenate([rows, rows + count])
    chain = Chain(best.scanner, pairs, best.alignment.counts, best.settings, best.rng)
    evidence, tails = chain.alignment.evidence.reshape(2, -1), []
    for threshold in np.quantile(evidence, 1 - _TOP_SHARES):
        real, fake = evidence > threshold
        tails.append(log10_binomial_tail(int((real & ~fake).sum()), int((real ^ fake).sum()), 0.5))
    return corrected(min(tails), len(tails))


def _without_motif(sequences: Sequences, chain: Chain) -> Sequences:
    """Mask the chain's sites, and further ones that are as good as most of those."""
    matrix = frequencies(chain.alignment.counts[:, :4])
    matches, own = chain.scanner.sites(matrix, threshold=0, most=20), chain.sites
    best = np.zeros(len(chain.scanner.sequences))
    np.maximum.at(best, matches.rows, matches.scores)
    least = np.quantile(best[own.rows], 0.1) if len(own.rows) else np.inf
    codes = sequences.codes.copy()
    for sites in (own, matches.take((matches.rows < len(sequences)) & (matches.scores >= least))):
        codes[(sequences.offsets[sites.rows] + sites.starts)[:, None] + np.arange(chain.width)] = N
    return replace(sequences, codes=codes)
