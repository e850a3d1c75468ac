"""A result in a few sentences and short tables, for the terminal and for notebooks."""

from collections.abc import Callable
from typing import NamedTuple

from tabulate import tabulate

from thicweed_core.annotation import summary
from thicweed_core.annotation.summary import percent
from thicweed_core.base.motif import Motif
from thicweed_core.model.result import Cluster, Clustering

Row = dict[str, str | Motif]  # by heading


class Table(NamedTuple):
    caption: str
    rows: list[Row]

    def laid_out(self, form: str, show: Callable[[str | Motif], str]) -> str:
        """In a `form` of tabulate's, with what `show` makes of each heading and cell."""
        rows = [{show(key): show(cell) for key, cell in row.items()} for row in self.rows]
        return tabulate(rows, "keys", tablefmt=form, disable_numparse=True)


class Overview(NamedTuple):
    sentences: list[str]
    tables: list[Table]

    def __str__(self) -> str:
        def show(cell: str | Motif) -> str:
            return cell if isinstance(cell, str) else cell.consensus

        tables = [f"{table.caption}\n{table.laid_out('plain', show)}" for table in self.tables]
        return "\n\n".join(["\n".join(self.sentences), *tables])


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
    sentences = summary.summary_lines(clustering)
    return Overview(sentences, [Table(*table) for table in tables.items() if table[1]])
