"""A result in a few sentences and short tables, for the terminal and for notebooks."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from thicweed_core.annotation import summary
from thicweed_core.annotation.summary import percent
from thicweed_core.base.motif import Motif
from thicweed_core.model.result import Cluster, Clustering

Row = dict[str, str | Motif]  # by heading


class Overview(NamedTuple):
    sentences: list[str]
    tables: dict[str, list[Row]]  # by caption; one with no row is not shown

    def laid_out(self, form: str, show: Callable[[str | Motif], str]) -> Iterator[tuple[str, str]]:
        """Each caption, and its table in a `form` of tabulate's. `show` words each cell."""
        from tabulate import tabulate  # slow to import, and a quiet command shows no table

        for caption, rows in self.tables.items():
            if shown := [{show(key): show(cell) for key, cell in row.items()} for row in rows]:
                yield caption, tabulate(shown, "keys", tablefmt=form, disable_numparse=True)

    def __str__(self) -> str:
        tables = self.laid_out("plain", lambda c: c if isinstance(c, str) else c.consensus)
        return "\n\n".join(["\n".join(self.sentences), *map("\n".join, tables)])


def overview_of(clustering: Clustering) -> Overview:
    """The answer, the found motifs, and the clusters with each motif's variants together."""

    def row(each: Cluster, figures: Row) -> Row:
        enrichment = summary.fold(each.enrichment).replace("\N{MULTIPLICATION SIGN}", "x")
        figures |= {"enrichment": enrichment} if clustering.controls else {}
        label = summary.marked_name(each) + " (own)" * bool(each.own)
        return figures | {"core": each.core, "label": label}

    def sized(number: int) -> Row:
        size = len(clustering.members(number))
        share = percent(size / len(clustering.labels))
        return {"cluster": str(number), "peaks": f"{size:,}", "of all": share}

    def shared(motif: Cluster) -> Row:
        share, interval = percent(motif.share.estimate), summary.interval(motif.share)
        return {"motif": str(motif.number), "share": share, "95% interval": interval}

    motifs = [row(each, shared(each)) for each in filter(summary.has_share, clustering.motifs)]
    clusters = [row(each, sized(each.number)) for each in summary.in_order(clustering.clusters)]
    if clusters and len(clustering.members(0)):
        clusters.append(sized(0) | {"label": summary.leftover_name(clustering.against)})
    tables = {"Motifs:": motifs, "Each peak is sorted into one cluster:": clusters}
    return Overview(summary.summary_lines(clustering), tables)
