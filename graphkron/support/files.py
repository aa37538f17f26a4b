"""Files that appear whole or not at all."""

import glob
import os
import re
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from graphkron.errors import ExistingFileError, FileError, GraphkronError, MissingFileError

if sys.platform != "win32":
    import fcntl

PathLike = str | os.PathLike[str]
UNFINISHED = ".unfinished"
_SILENCE = 600  # seconds


def require_free(path: Path, overwrite: bool) -> None:
    """Refuse a path that cannot take a new file."""
    if not path.absolute().parent.is_dir():
        raise MissingFileError(f"the folder {path.parent} does not exist; make it first")
    if path.exists() and not path.is_file():
        raise ExistingFileError(f"{path} exists and is not a regular file; choose another name")
    if path.exists() and not overwrite:
        raise ExistingFileError(f"{path} exists; replace it with overwrite=True (--overwrite)")


@contextmanager
def whole_file(path: Path, overwrite: bool) -> Iterator[BinaryIO]:
    """Write under a hidden name beside `path`, and rename once all is on the disk."""
    require_free(path, overwrite)
    target = Path(os.path.realpath(path))  # write through a symbolic link, and keep the link
    try:
        with _draft_of(target) as draft:
            with open(draft, "wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if overwrite:
                os.replace(draft, target)
                return
            try:
                # Unlike a rename, a link fails if the name was taken meanwhile.
                os.link(draft, target)
            except OSError:  # taken, or a file system that has no links
                require_free(path, overwrite)
                os.replace(draft, target)
    except OSError as error:
        if isinstance(error, GraphkronError):
            raise
        failure = FileError(f"cannot write {path}: {error.strerror or error}")
        failure.errno = error.errno
        raise failure from error


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    """A new file, locked for as long as its writer lives."""
    while True:
        draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(6)}{UNFINISHED}")
        try:
            with open(draft, "xb") as holder:
                if sys.platform == "win32":  # which renames no open file, nor removes one
                    holder.close()
                else:
                    with suppress(OSError):  # a file system without locks
                        fcntl.flock(holder, fcntl.LOCK_EX)
                if draft.exists():  # else it was taken for a dead writer's, before the lock
                    yield draft
                    return
        finally:
            draft.unlink(missing_ok=True)


def remove_if_dead(draft: Path) -> None:
    """Delete a draft, unless its writer is still at work."""
    with suppress(FileNotFoundError, BlockingIOError, PermissionError):
        if sys.platform == "win32":
            return draft.unlink()
        with open(draft, "r+b") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise
            except OSError:  # with no locks to go by, a long silence tells
                if time.time() - draft.stat().st_mtime < _SILENCE:
                    return
            draft.unlink()


def remove_drafts(path: Path) -> None:
    """Delete what killed writers of `path` left behind."""
    target = Path(os.path.realpath(path))
    for draft in target.parent.glob(f".{glob.escape(target.name[:100])}.{'?' * 12}{UNFINISHED}"):
        remove_if_dead(draft)


def is_stream(path: Path) -> bool:
    """Whether this names standard output, a pipe or a device, which is written as it stands."""
    named = re.fullmatch(r"/dev/std(out|err)|/(dev|proc/self)/fd/[0-9]+", str(path))
    return bool(named) or path.is_fifo() or path.is_char_device()


def later_format(path: PathLike, version: object, latest: int) -> str:
    """The message for a stored file that a later release wrote."""
    return (
        f"{path} has format version {version}, and this release reads up to {latest}; upgrade "
        "graphkron"
    )
