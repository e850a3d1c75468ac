from typing import TYPE_CHECKING

from thicweed_core.errors import InputError
from thicweed_core.pipeline.job import logging_to

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    raise InputError(snakemake.params.problem)
