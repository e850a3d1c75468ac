"""The motifs in the XML and HTML output of MEME, STREME and DREME."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any
from xml.etree import ElementTree

import numpy as np

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.io.motifs.meme import USUAL_SITES

_TOO_LARGE = (OverflowError, RecursionError)


def parse_meme_page(text: str, path: StrPath) -> list[Motif]:
    try:
        return list(_of_html(text) if "var data" in text else _of_xml(text))
    except (SyntaxError, ValueError, LookupError, TypeError, AttributeError, *_TOO_LARGE):
        message = "is not the whole output of MEME or STREME for DNA. Give its text file."
        raise InputError(message, path) from None


def _of_xml(text: str) -> Iterator[Motif]:
    for found in ElementTree.fromstring(text.strip()).iter("motif"):
        arrays = found.findall("probabilities/alphabet_matrix/alphabet_array")
        rows = [[value.text for value in array] for array in arrays]
        rows += [[pos.get(base) for base in "ACGT"] for pos in found.findall("pos")]
        yield _motif(found.attrib, rows)


def _of_html(text: str) -> Iterator[Motif]:
    data, _ = json.JSONDecoder().raw_decode(re.split(r"var data\s*=\s*", text, maxsplit=1)[1])
    return (_motif(found, found["pwm"]) for found in data["motifs"])


def _motif(facts: Mapping[str, Any], rows: list) -> Motif:
    matrix = np.array(rows, float)
    if matrix.shape[1] != 4 or not (
        matrix.min() >= 0 and 0 < matrix.sum(axis=1).min() <= matrix.sum() < np.inf
    ):
        raise ValueError
    sites = int(next(filter(None, map(facts.get, ("nsites", "sites", "total_sites"))), USUAL_SITES))
    id = str(facts.get("name") or facts["id"]).split()[0]
    return Motif(id, matrix / matrix.sum(axis=1, keepdims=True), sites, str(facts.get("alt", "")))
