"""Sound files, spoilt at random, are read or refused: no parser raises anything else."""

import logging
import random
import re
from contextlib import suppress

import pytest

from tests.base.test_regions import MINUS, PLUS
from tests.io.motifs.test_reader import COUNTS, formats
from tests.io.peaks.test_columns import WITH_SUMMIT, WITHOUT_SUMMIT, written
from tests.io.test_alleles import VCF
from tests.sequences.test_packings import PACKINGS
from thicweed_core.base.errors import InputError
from thicweed_core.base.regions import parse_region
from thicweed_core.io.alleles import read_alleles
from thicweed_core.io.fasta import read_fasta
from thicweed_core.io.genes import read_start_sites
from thicweed_core.io.motifs.reader import read_motifs
from thicweed_core.io.peaks.reader import read_peak_file
from thicweed_core.io.peaks.table import Named
from thicweed_core.io.table import read_sheet
from thicweed_core.sequences.unpack import unpack_genome

ROUNDS = 600
ODDITIES = [
    *(b"", b"\n", b"\t", b",", b";", b" ", b'"', b"#", b">", b":", b"-", b".", b"=", b"//", b"\r"),
    *(b"0", b"-1", b"nan", b"inf", b"1e999", b"9" * 30, b"9" * 5000, b"\0", b"\xff", b"Total"),
    *("\u0663\u00b2".encode(), b"chr1:5-9", b"start", b"summit", b"MOTIF", b"1," * 3000),
]
GENES = [
    b"c\t.\tgene\t5\t90\t.\t+\t.\tID=g\nc\t.\tmRNA\t5\t90\t.\t+\t.\tID=t;Parent=g\n"
    b"c\t.\texon\t5\t90\t.\t+\t.\tParent=t,u\n",
    b"c\t5\t90\tg\t0\t-\n" * 2,
    b"585\tNM_1\tc\t+\t5\t90\t5\t90\t1\t5,\t90,\t0\tG\n" * 2,
]


def spoilt(content, draw):
    parts = re.split(rb"([\s,:;=\0-])", content)
    for _ in range(draw.randint(1, 4)):
        at, other = draw.randrange(len(parts)), draw.randrange(len(parts))
        span = draw.choice([0, 1, 1, 1, 2, 9, len(parts)])
        parts[at : at + span] = [
            draw.choice([draw.choice(ODDITIES), parts[other], draw.randbytes(1)])
        ]
    return b"".join(parts)


def peak_files(folder):
    templates = (WITH_SUMMIT | WITHOUT_SUMMIT).values()
    return [written(folder, text, mark).read_bytes() for text in templates for mark in "\t,"]


def read_placed(path):
    for id in read_fasta(path).ids:
        parse_region(id, 8)


READERS = {
    "peaks": (read_peak_file, peak_files),
    "named columns": (
        lambda path: read_peak_file(path, "1-based", Named("1,2", "4", "5")),
        peak_files,
    ),
    "motifs": (read_motifs, lambda _: [text.encode() for text, *_ in formats(COUNTS).values()]),
    "genes": (read_start_sites, lambda _: GENES),
    "FASTA": (read_placed, lambda _: [f">{id}\nACGT\nACGT\n".encode() * 2 for id in PLUS + MINUS]),
    "genome": (
        lambda path: unpack_genome(path, path.with_name("fa"), path.with_name("fai")),
        lambda _: [*PACKINGS.values(), b">a\nACGT\n>b\nAC\n"],
    ),
    "alleles": (
        lambda path: list(read_alleles(path)),
        lambda _: [VCF.encode(), b"id\tref_sequence\talt_sequence\nv\tACGT\tACT\nw\tA\tC\n"],
    ),
    "sheet": (
        lambda path: read_sheet(path, ["name"], ["peaks"], {}),
        lambda _: [b'name,peaks\n"a\nb",x\nc,y\n'],
    ),
}


@pytest.mark.parametrize("name", READERS)
def test_a_spoilt_file_is_read_or_refused(tmp_path, caplog, name):
    caplog.set_level(logging.ERROR, "thicweed_core")
    (read, samples), draw, accepted = READERS[name], random.Random(name), 0
    sound = samples(tmp_path)
    for _ in range(ROUNDS):
        (tmp_path / "file").write_bytes(spoilt(draw.choice(sound), draw))
        with suppress(InputError):
            read(tmp_path / "file")
            accepted += 1
    assert 0 < accepted < ROUNDS
