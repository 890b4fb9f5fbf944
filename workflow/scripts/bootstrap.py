"""Test a cell's six fits."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files import store
from mnk.files.plain import write_csv
from mnk.files.tidy import read_tidy
from mnk.replication.dataset.detail import bootstrap_tests

facts, arrays = store.load(Path(snakemake.input.sample))
fitted = read_tidy(Path(snakemake.input.fits))
tests = bootstrap_tests(
    arrays["powers"],
    fitted,
    cell=facts["cell"]["name"],
    resolution=facts["resolution"],
    **snakemake.params.bootstrap,
)
write_csv(Path(snakemake.output[0]), [*fitted.to_dict("records"), *tests])
