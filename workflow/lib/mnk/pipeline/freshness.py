"""Whether a job's results are those that it would make now, by their origin and not by dates."""

import os
import shlex
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mnk.errors import DataError
from mnk.pipeline.origins import WORKFLOW, Origins, digest
from mnk.simulation.shards import continues_its_stream


class Job(NamedTuple):
    script: str
    settings: Mapping[str, Any]
    inputs: Sequence[str]
    outputs: Sequence[str]


class Freshness:
    """Reads each file once, so it serves for one round of planning."""

    def __init__(self, origins: Origins, versions: Mapping[str, str]) -> None:
        self._origins, self._versions, self._digest = origins, versions, cache(digest)

    def _content(self, file: str) -> str | None:
        """That of a deleted intermediate result is remembered by its record."""
        if found := self._digest(Path(file)):
            return found
        name = self._origins.name(file)
        return (self._origins.read(name) or {"outputs": {}})["outputs"].get(name)

    def why_stale(self, job: Job) -> str | None:
        name = self._origins.name
        records = [self._origins.read(name(output)) for output in job.outputs]
        if not (record := records[0]) or records.count(record) < len(records):
            return None if self._is_an_earlier_releases_shard(job) else "its origin is unknown"
        code, inputs = record["code"], {name(file): self._content(file) for file in job.inputs}
        changed = [
            *(
                f"the setting {key}"
                for key in {**job.settings, **record["settings"]}
                if job.settings.get(key) != record["settings"].get(key)
            ),
            *(
                f"the version of {key}"
                for key, used in record["versions"].items()
                if self._versions.get(key) != used
            ),
            *(
                ["the script"]
                if os.path.relpath(Path(job.script).resolve(), WORKFLOW) not in code
                else []
            ),
            *(
                file
                for file, used in code.items()
                if not used or self._digest(WORKFLOW / file) != used
            ),
            *(["the list of inputs"] if list(inputs) != list(record["inputs"]) else []),
            *(file for file, now in inputs.items() if now != record["inputs"].get(file)),
        ]
        return f"{changed[0]} has changed" if changed else None

    def _is_an_earlier_releases_shard(self, job: Job) -> bool:
        """Those have no record, and are costly to draw again. They are kept if they pass a test."""
        if Path(job.script).name != "simulate.py" or self._origins.has(
            self._origins.name(job.outputs[0])
        ):
            return False
        return continues_its_stream(Path(job.outputs[0]), job.settings["design"])

    def refuse_if_altered(self, job: Job) -> None:
        """A result that somebody changed is neither trusted nor overwritten."""
        for output in job.outputs:
            name = self._origins.name(output)
            record, now = self._origins.read(name), self._digest(Path(output))
            if record and now and now != record["outputs"].get(name):
                raise DataError(
                    f"{output} is damaged, or was edited or replaced after it was made; keep a copy"
                    f" if you need it, and to remake it run: rm {shlex.quote(output)}"
                )
