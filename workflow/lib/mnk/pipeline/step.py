"""Run a workflow script: each argument of its `main` becomes a command-line option."""

import argparse
import inspect
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mnk.model.errors import DataError, describe

_OPTIONS: dict[object, dict[str, Any]] = {
    Path: {"type": Path},
    list[Path]: {"type": Path, "nargs": "*"},
    str: {},
}


def run(main: Callable[..., None]) -> None:
    """Paths and strings are passed as they are, and every other type as JSON."""
    parser = argparse.ArgumentParser(description=main.__globals__["__doc__"])
    for name, parameter in inspect.signature(main).parameters.items():
        option = _OPTIONS.get(parameter.annotation, {"type": json.loads})
        parser.add_argument(f"--{name}", required=True, **option)
    try:
        main(**vars(parser.parse_args()))
    except (DataError, OSError) as error:
        sys.exit(f"error: {describe(error)}")
    except KeyboardInterrupt:
        sys.exit(130)
