"""A folder of parts that any number of processes fill, with no word between them.

The manifest is written first, and claims the folder for one job. Each part is renamed into place
and then gets a receipt. Whoever sees the last receipt copies them all into the manifest.
"""

import hashlib
import io
import json
import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from graphkron.errors import ExistingFileError, FileError, InputError, MissingFileError
from graphkron.generate.part_writer import PartWriter
from graphkron.graph import recipe
from graphkron.support.files import (
    UNFINISHED,
    later_format,
    remove_drafts,
    remove_if_dead,
    whole_file,
)

VERSION = 4  # the latest. A folder has the earliest version that can describe it
_MANIFEST = "manifest.json"
_RECEIPTS = ".receipts"


def manifest_in(folder: Path) -> Path | None:
    return next((x for x in (folder / _MANIFEST, folder / f"_{_MANIFEST}") if x.exists()), None)


def read_manifest(folder: Path) -> dict[str, Any]:
    if (path := manifest_in(folder)) is None:
        raise MissingFileError(f"{folder} has no {_MANIFEST}, so is no folder of parts")
    version = VERSION
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        manifest = json.loads(path.read_bytes())
        version = manifest["format_version"]
        if (
            version in range(1, VERSION + 1)
            and {"recipe", "complete", "parts"} <= manifest.keys()
            and {"columns", "format", "scramble"} <= manifest["output"].keys()
        ):
            return manifest
    if version in range(1, VERSION + 1):
        raise InputError(f"{path} is not a whole graphkron manifest")
    raise InputError(later_format(path, version, VERSION))


def part_name(part: int, parts: int, suffix: str) -> str:
    return f"part-{part:0{max(5, len(str(parts - 1)))}}{suffix}"


def checksum(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class _Hashing(io.RawIOBase):
    def __init__(self, file: Any) -> None:
        self.file, self.hash = file, hashlib.sha256()

    def write(self, data: Any) -> int:
        self.hash.update(data)
        return self.file.write(data)

    def writable(self) -> bool:
        return True


class Folder:
    def __init__(self, path: Path, writer: PartWriter, parts: int) -> None:
        self.path, self.writer, self.parts = path.absolute(), writer, parts
        self._manifest = self.path / writer.metadata_name(_MANIFEST)
        self._recipe = self.path / writer.metadata_name(recipe.IN_FOLDER)
        self._plan = writer.plan | {"output": writer.plan["output"] | {"num_parts": parts}}
        # Receipts carry this, so that those left by another job vouch for nothing.
        self._job = hashlib.sha256(json.dumps(self._plan, sort_keys=True).encode()).hexdigest()

    def _name(self, part: int) -> str:
        return part_name(part, self.parts, self.writer.suffix)

    def _file(self, part: int) -> Path:
        return self.path / self._name(part)

    def _receipt(self, part: int) -> Path:
        return self.path / _RECEIPTS / part_name(part, self.parts, ".json")

    def require_ours(self) -> bool:
        """Refuse a folder that belongs to another job. Say whether this one has claimed it."""
        if not self.path.is_dir():
            if self.path.exists():
                raise ExistingFileError(f"{self.path} is a file, and parts go into a folder")
            return False
        # Listed first: whatever another process of this job wrote came after its manifest.
        taken = [
            x for x in os.listdir(self.path) if x.startswith("part-") or x == self._recipe.name
        ]
        if not manifest_in(self.path):
            if taken:
                raise ExistingFileError(
                    f"{self.path} holds {taken[0]} but no manifest, so its files are not known to "
                    "be this job's; choose another folder, or empty this one"
                )
            return False
        found, plan = read_manifest(self.path), self._plan
        in_recipe = _differing(found["recipe"] | {"file": None}, plan["recipe"] | {"file": None})
        differing = [key for key in in_recipe if key != "draws"]
        if "model" in differing:  # whose parameters are then beside the point
            differing = ["model"]
        differing = differing or _differing(found["output"], plan["output"])
        if in_recipe and not differing:
            raise ExistingFileError(
                f"{self.path} was begun with versions of graphkron, NumPy or Numba that draw "
                "another graph from this seed; resume it with those, or choose another folder"
            )
        if differing:
            raise ExistingFileError(
                f"{self.path} holds a different recipe, with other {', '.join(differing)}; choose "
                "another folder, or delete this one"
            )
        return True

    def claim(self) -> None:
        """Start the job, or join it."""
        claimed = self.require_ours()
        if not claimed:
            manifest = {
                "format_version": self.writer.version,
                **self._plan,
                "totals": self.writer.totals(),
            }
            make_folder(self.path)
            try:
                write_json(self._manifest, manifest | {"complete": False, "parts": []}, False)
            except ExistingFileError:
                self.require_ours()
        make_folder(self.path / _RECEIPTS)
        if not (claimed and self._recipe.exists()):
            self.writer.save(self._recipe)

    def missing(self, parts: range) -> list[int]:
        """Those of the parts that have no file."""
        names = set(os.listdir(self.path)) if self.path.is_dir() else set()
        return [i for i in parts if not names or self._name(i) not in names]

    def clear_drafts(self, parts: range) -> None:
        """Delete what killed writers of these parts left."""
        if len(parts) == self.parts:
            remove_drafts(self._manifest)
            remove_drafts(self._recipe)
        for folder in (self.path, self.path / _RECEIPTS):
            for draft in folder.glob(f".part-*{UNFINISHED}"):
                if (number := re.match(r"\.part-([0-9]+)", draft.name)) and int(number[1]) in parts:
                    remove_if_dead(draft)

    def _vouched(self, part: int) -> dict[str, Any] | None:
        """The part's receipt, if it is this job's and the file has its size."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            receipt = json.loads(self._receipt(part).read_bytes())
            if (receipt.pop("job"), receipt["bytes"]) == (
                self._job,
                self._file(part).stat().st_size,
            ):
                return receipt
        return None

    def write(
        self, part: int, overwrite: bool, threads: int | None, advance: Callable[[int], Any] = int
    ) -> int:
        """Write a part, unless it is there and matches its receipt. Returns its rows."""
        if not self._manifest.exists():
            raise MissingFileError(f"{self.path} is not visible here; all workers must share it")
        receipt = None if overwrite else self._vouched(part)
        if receipt and receipt.get("sha256") == checksum(self._file(part)):
            advance(receipt["rows"])
            return receipt["rows"]
        with whole_file(self._file(part), overwrite=True) as file:
            hashing = _Hashing(file)
            rows = self.writer.write(part, self.parts, hashing, threads, advance)
            size = file.tell()
        receipt = {"job": self._job, "file": self._name(part), "rows": rows, "bytes": size}
        write_json(self._receipt(part), receipt | {"sha256": hashing.hash.hexdigest()}, True)
        return rows

    def close(self) -> None:
        """Complete the manifest if every part has its receipt."""
        if sum(x.endswith(".json") for x in os.listdir(self.path / _RECEIPTS)) < self.parts:
            return
        receipts = list(map(self._vouched, range(self.parts)))
        manifest = read_manifest(self.path)
        if all(receipts) and manifest["parts"] != receipts:
            write_json(self._manifest, manifest | {"complete": True, "parts": receipts}, True)

    def state(self, written: range) -> str:
        """What one of several processes has done, and what is left."""
        some = ", ".join(
            map(str, written if len(written) < 5 else [*written[:2], "…", written[-1]])
        )
        done = f"part{'s' * (len(written) > 1)} {some}" if written else "no part"
        absent = self.parts - sum(x.endswith(".json") for x in os.listdir(self.path / _RECEIPTS))
        whole = read_manifest(self.path)["complete"] and not absent
        rest = "whole" if whole else f"not whole yet: it lacks {max(absent, 1):,} of them"
        return f"wrote {done} of {self.parts:,}; {self.path.name} is {rest}"


def _differing(found: dict[str, Any], planned: dict[str, Any]) -> list[str]:
    return [key for key in planned | found if found.get(key) != planned.get(key)]


def write_json(path: Path, content: dict[str, Any], overwrite: bool) -> None:
    with whole_file(path, overwrite) as file:
        file.write(json.dumps(content, indent=1).encode() + b"\n")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"cannot make the folder {path}: {error.strerror}") from error
