"""The page of `thicweed dependencies`."""

from collections.abc import Mapping
from pathlib import Path

from thicweed_core.annotation.summary import in_order
from thicweed_core.finders.dependency import DependencyMap, describe_groups
from thicweed_core.model.result import Clustering
from thicweed_core.views.pages.display import Files
from thicweed_core.views.pages.render import render


def write_dependency_report(
    path: Path, clustering: Clustering, maps: Mapping[str, DependencyMap], table: Path
) -> None:
    """The picture is shown if it lies beside `table`, under the same name."""
    pictures = [picture for picture in [table.with_suffix(".png")] if picture.is_file()]
    rows = [
        (cluster, describe_groups(maps[cluster.motif.id].groups))
        for cluster in in_order(clustering.clusters)
        if cluster.motif.id in maps
    ]
    files = Files(path.parent, pictures)
    render(path, "dependencies.html", files, rows=rows, pictures=pictures, table=table)
