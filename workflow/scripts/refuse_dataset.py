from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.base.errors import InputError

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    raise InputError(snakemake.params.problem)
