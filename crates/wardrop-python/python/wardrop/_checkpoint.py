"""The rows of a sweep so far, as a line of JSON each."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from ._errors import InputError
from ._inputs import StrPath, expanded

_HEADER = b'{"wardrop_sweep": 1}\n'


class Checkpoint:
    """A file that only grows, so that a kill can cost no more than its last line."""

    def __init__(self, path: StrPath) -> None:
        self._path = Path(expanded(path))
        try:
            content = self._path.read_bytes() if self._path.exists() else b""
            if not (content.startswith(_HEADER) or _HEADER.startswith(content)):
                raise InputError(f"{path} is not the checkpoint of a sweep: name another file", self._path)
            self._append(_HEADER[len(content) :] or (b"" if content.endswith(b"\n") else b"\n"))
        except OSError as error:
            raise InputError(f"{path} cannot be used ({error.strerror}): name another file", self._path) from None
        self.rows: dict[str, dict[str, Any]] = {}
        """By the digest of the problem that each one answers."""
        for line in content.splitlines()[1:]:
            try:
                entry = json.loads(line)
                self.rows[entry["digest"]] = entry["row"]
            except (ValueError, KeyError, TypeError):
                continue

    def add(self, digest: str, row: dict[str, Any]) -> None:
        self._append(json.dumps({"digest": digest, "row": row}).encode() + b"\n")

    def _append(self, content: bytes) -> None:
        with self._path.open("ab") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
