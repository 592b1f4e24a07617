"""The folder that a measurement works in."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def work_folder(keep: Path | None) -> Iterator[Path]:
    """`keep`, or else a temporary folder. A command that fails has said why, so the script just takes its status."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        try:
            yield folder
        except subprocess.CalledProcessError as error:
            raise SystemExit(error.returncode) from None
