"""Compile the LaTeX document, with LaTeX's own log as this step's log."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from mnk_job import snakemake

from mnk.errors import DataError
from mnk.files.plain import write_bytes

tex = Path(snakemake.input.tex)
with TemporaryDirectory() as scratch:
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    command = ["pdflatex", *options, f"-output-directory={scratch}", tex.name]
    for _ in range(2):  # references and long tables settle on the second pass
        result = subprocess.run(
            command, cwd=tex.parent, capture_output=True, text=True, errors="replace"
        )
    print(result.stdout, file=sys.stderr)
    if result.returncode:
        raise DataError(
            f"pdflatex failed on {tex}, as shown above; it needs the packages amsmath,"
            " booktabs, caption, geometry, graphics and tools (Debian: texlive-latex-recommended)"
        )
    write_bytes(Path(snakemake.output[0]), Path(scratch, f"{tex.stem}.pdf").read_bytes())
