"""What the rules' checksums cover."""

import os
import re
import subprocess

import pytest

from mnk.replication.config import checksums
from mnk.replication.documents.provenance import commit
from mnk.replication.simulation.causes import EXPERIMENTS
from mnk.replication.simulation.normalised import TRUE_MODELS
from running import REPOSITORY

FILES = {
    "lib/mnk/__init__.py": "def __getattr__(name):\n    from mnk.public import name",
    "lib/mnk/public.py": "",
    "lib/mnk/a/__init__.py": "",
    "lib/mnk/a/b.py": "def f():\n    try:\n        pass\n    except E:\n        from .c import g",
    "lib/mnk/a/c.py": "import scipy.special\nfrom mnk.a import b",
    "scripts/beside.py": "",
}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("from mnk.a.b import f", "__init__ b c"),
        ("from mnk.a import (\n    c,\n)", "__init__ b c"),
        ("import os, mnk.a.c as c", "__init__ b c"),
        ("import mnk", "__init__ public"),
        ("from mnk import fit", "__init__ public"),
        ("from beside import x", "beside"),
        ("'import mnk'", ""),
    ],
)
def test_every_form_of_import_is_followed(tmp_path, line, expected):
    for name, text in (FILES | {"scripts/s.py": line}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    files, names = checksums.imported_by(tmp_path / "scripts/s.py", tmp_path / "lib")
    assert {file.stem for file in files} == {"s", *expected.split()}
    assert ("scipy" in names) == ("c" in expected.split())


def test_a_file_is_known_by_its_bytes_unless_it_is_huge(tmp_path, monkeypatch):
    def of(name, content, date):
        (tmp_path / name).write_bytes(content)
        os.utime(tmp_path / name, (date, date))
        return checksums.of_files([tmp_path / name])

    assert of("a", b"12", 1) == of("b", b"12", 2) != of("c", b"13", 1)
    monkeypatch.setattr(checksums, "_LARGEST_READ", 1)
    assert of("d", b"12", 1) == of("e", b"13", 1) != of("f", b"12", 2)


def test_each_rule_has_the_checksum_of_its_script_and_follows_the_sentinels():
    text = "".join(file.read_text() for file in REPOSITORY.glob("workflow/rules/*.smk"))
    rules = re.split(r"(?m)^(?:rule|checkpoint) ", text)[1:]
    assert len(rules) > 40
    for rule in rules:
        script = re.search(r'"\.\./scripts/(.+)"', rule)[1]
        assert f'checksum("{script}"' in rule and "input:" in rule, rule
        source = REPOSITORY / "workflow/scripts" / script
        _, names = checksums.imported_by(source, REPOSITORY / "workflow/lib")
        assert ("jinja2" in names) == ("*TEMPLATES" in rule), rule
        assert ("=PUBLISHED" in rule) == (", PUBLISHED)" in rule), rule


def test_the_rules_name_every_experiment_and_true_model():
    text = (REPOSITORY / "workflow/rules/common/simulation.smk").read_text()
    for name, known in [("EXPERIMENTS", EXPERIMENTS), ("TRUE_MODELS", TRUE_MODELS)]:
        assert eval(re.search(rf"(?s){name} = (\[.*?\])", text)[1]) == list(known)


def test_the_commit_and_its_edits(tmp_path):
    assert commit(tmp_path) == "not a git checkout"
    (tmp_path / "file").write_text("1")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], ["commit", "-m", "test"], ["rev-parse", "HEAD"]):
        printed = subprocess.check_output([*git, *command], cwd=tmp_path, text=True)
    assert commit(tmp_path) == printed[:12]
    (tmp_path / "file").write_text("2")
    assert commit(tmp_path) == f"{printed[:12]} with edits"
