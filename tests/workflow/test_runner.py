"""How the step runner calls a script, and how it ends."""

import gc
import io
import json
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

from mnk.replication.config import step
from mnk.replication.config.origins import Origins

TYPED = """
from typing import TYPE_CHECKING
from pathlib import Path
def main(one: Path, many: list[Path], n: int, text: str, plain, maybe: Path | None = None,
         count: int | None = None, absent: Path | None = None, scale: float = 2.5):
    print(locals())
"""


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a script with lines of JSON on standard input, and gives what it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(gc, "freeze", lambda: None)
    monkeypatch.setattr(sys, "argv", ["step", "script.py"])

    def run(source, *lines):
        Path("script.py").write_text(source)
        monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(map(json.dumps, lines))))
        step.command()
        return capsys.readouterr()

    return run


@pytest.mark.parametrize("first_line", ["", "from __future__ import annotations"])
def test_arguments_are_converted_by_their_annotations(command, first_line):
    files = {"one": ["a"], "many": "bc", "n": "3", "text": "4", "maybe": "d", "unwanted": 0}
    printed = command(first_line + TYPED, files, {"plain": ["5"], "count": "6", "absent": None})
    expected = {
        **{"one": Path("a"), "many": [Path("bc")], "n": 3, "text": "4", "plain": ["5"]},
        **{"maybe": Path("d"), "count": 6, "absent": None, "scale": 2.5},
    }
    assert printed.out == f"{expected}\n"
    usage = re.fullmatch(r"Used [\d.]+ s of CPU and (\d+) MB.\n", printed.err)
    assert 10 < int(usage[1]) < 10_000
    assert gc.isenabled() and not Path("data").exists()


def test_a_step_runs_by_hand_with_no_input(tmp_path):
    (tmp_path / "script.py").write_text("def main(word='done'): print(word)")
    call = [sys.executable, "-m", "mnk.replication.config.step", tmp_path / "script.py"]
    assert subprocess.check_output(call, input="", text=True) == "done\n"


def test_annotations_may_name_what_only_the_type_checker_imports(command):
    source = "def main(a: 'Frame', b: 'list[Path]', c=1): print(a, [p.stem for p in b], c)"
    assert command(source, {"a": 1, "b": ["x.csv", "y.csv"], "c": 7}).out == "1 ['x', 'y'] 7\n"


@pytest.mark.parametrize(
    ("source", "ending"),
    [
        ("def main(seed): ...", "error: the script needs seed, and the rule names scale, two"),
        ("def main(scales=1): ...", "error: the rule names scale, and the script calls it scales"),
        (
            "def main(two: 'Path'): ...",
            "error: the script takes two as one Path, and the rule gives 2",
        ),
        ("", "error: script.py has no function called main"),
        ("def main(): open('absent')", "error: absent: No such file"),
        ("def main(): raise MemoryError", "error: out of memory"),
        ("def main(): raise KeyboardInterrupt", "130"),
    ],
)
def test_a_failure_is_one_line(command, source, ending):
    with pytest.raises(SystemExit) as end:
        command(source, {"scale": 1, "two": ["a", "b"]})
    assert str(end.value).startswith(ending)


def test_a_job_began_with_its_process_and_its_script_may_see_it(command, monkeypatch):
    monkeypatch.setattr(time, "process_time", lambda: 60)  # so the script is written after that
    job = {"script": "script.py", "inputs": [], "outputs": ["a"], "root": ".", "commit": "c"}
    assert "commit" in command("def main(job): print(job)", {"job": job}, {"seed": 1}).out
    origin = Origins(Path()).read("a")
    assert origin.settings == {"seed": 1}
    assert [used for name, used in origin.code.items() if name.endswith("/script.py")] == [None]
