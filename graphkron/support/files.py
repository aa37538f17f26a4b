"""Files that appear whole or not at all."""

import glob
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from graphkron.errors import ExistingFileError, FileError, GraphkronError, MissingFileError

PathLike = str | os.PathLike[str]
UNFINISHED = ".unfinished"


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
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(6)}{UNFINISHED}")
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if overwrite:
            os.replace(draft, target)
            return
        try:
            os.link(draft, target)  # unlike a rename, this fails if the name was taken meanwhile
        except OSError:  # taken, or a file system that has no links
            require_free(path, overwrite)
            os.replace(draft, target)
    except OSError as error:
        if isinstance(error, GraphkronError):
            raise
        failure = FileError(f"cannot write {path}: {error.strerror or error}")
        failure.errno = error.errno
        raise failure from error
    finally:
        draft.unlink(missing_ok=True)


def remove_drafts(path: Path) -> None:
    """Delete what killed writers of `path` left behind."""
    target = Path(os.path.realpath(path))
    for draft in target.parent.glob(f".{glob.escape(target.name[:100])}.{'?' * 12}{UNFINISHED}"):
        draft.unlink(missing_ok=True)
