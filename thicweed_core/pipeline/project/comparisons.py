"""The comparisons that the sheet of data sets asks for."""

import re
from collections import defaultdict
from collections.abc import Iterable

from thicweed_core.io.files import safe_id
from thicweed_core.io.table import column_name, folded
from thicweed_core.pipeline.project.dataset_sheet import NOTHING, Dataset

Members = dict[str, str]  # the condition of each data set, by its id


def plan_comparisons(datasets: Iterable[Dataset]) -> tuple[dict[str, Members], list[str]]:
    """By folder, those that have two or more conditions; and a warning for each of the others."""
    asked: dict[str, Members] = defaultdict(dict)
    folders: dict[str, str] = {}  # the first spelling stands, here and in conditions
    conditions: dict[str, str] = {}
    for dataset in datasets:
        is_blank = dataset.condition in ("", "NA", "N/A", "#N/A")  # but + and none are names
        condition = dataset.name if is_blank else dataset.condition
        for name in re.split("[,;]", dataset.comparison):
            if column_name(name) not in NOTHING:
                folder = folders.setdefault(safe_id(folded(name)), safe_id(name))
                asked[folder][dataset.id] = conditions.setdefault(folded(condition), condition)
    planned = {name: members for name, members in asked.items() if len({*members.values()}) > 1}
    remedy = "has one condition, and is not made. Give its name to a row of another condition."
    return planned, [f"The comparison {name!r} {remedy}" for name in asked if name not in planned]
