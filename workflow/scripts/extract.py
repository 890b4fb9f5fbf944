"""Store the snapshots that an inventory lists in one file."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files import store
from mnk.files.plain import read_json, write_json
from mnk.replication.dataset.extract import extract
from mnk.replication.dataset.inventory import Inventory, open_copy

inventory: Inventory = read_json(Path(snakemake.input.inventory))
copy = open_copy(snakemake.params.location)
contents = extract(copy, inventory["wanted"], Path(snakemake.output.snapshots))
write_json(Path(snakemake.output.manifest), {"format_version": store.FORMAT_VERSION, **contents})
