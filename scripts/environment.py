"""The project's virtual environment, made on first use and kept in step with the pins."""

import hashlib
import os
import sys
from dataclasses import dataclass
from pathlib import Path

from commands import SetupError, run, say, succeeds

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Environment:
    root: Path = ROOT

    @property
    def folder(self) -> Path:
        return self.root / ".venv"

    @property
    def python(self) -> Path:
        return self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    @property
    def _stamp(self) -> Path:
        """Written last, so that an interrupted set-up is done again."""
        return self.folder / "set-up.txt"

    def is_ready(self, extras: list[str]) -> bool:
        try:
            fingerprint, *installed = self._stamp.read_text(encoding="utf-8").split()
        except (OSError, ValueError):
            return False
        current = fingerprint == self._fingerprint() and set(extras) <= set(installed)
        # An upgrade of the system's Python can leave the environment without its packages.
        return current and succeeds([self.python, "-I", "-c", "import pip"])

    def set_up(self, extras: list[str]) -> None:
        say(f"Setting up {self.folder}. The first time, this takes a few minutes.")
        finished_before = self._stamp.exists()
        fingerprint = self._fingerprint()
        self._stamp.unlink(missing_ok=True)
        # pip takes a half-written package for a whole one, so after an interruption start afresh.
        if not (finished_before and succeeds([self.python, "-I", "-m", "pip", "--version"])):
            self._create()
        self._install(extras)
        self._stamp.write_text(" ".join([fingerprint, *extras]) + "\n", encoding="utf-8")

    def _create(self) -> None:
        # Once activated, the environment's own Python must not be the one to remake it.
        python = getattr(sys, "_base_executable", sys.executable)
        if not run([python, "-m", "venv", "--clear", self.folder]):
            raise SetupError(f"Could not make {self.folder}. Check that you can write there.")

    def _install(self, extras: list[str]) -> None:
        project = f".[{','.join(extras)}]" if extras else "."
        pip = ["-I", "-m", "pip", "install", "--disable-pip-version-check", "--no-compile"]
        if not run([self.python, *pip, "-c", "constraints.txt", "-e", project], cwd=self.root):
            raise SetupError(
                "Could not install the Python packages: pip's message is above. Check the network "
                "connection and the free disk space, then run this script again."
            )

    def _fingerprint(self) -> str:
        # The install holds absolute paths, so a moved or copied clone needs its own.
        digest = hashlib.sha256(os.fsencode(self.root))
        for name in ("pyproject.toml", "constraints.txt"):
            digest.update((self.root / name).read_bytes())
        return digest.hexdigest()
