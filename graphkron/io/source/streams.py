"""Byte streams that can be peeked at, and that name their file when they fail."""

import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from graphkron.errors import FileError, GraphkronError, TooLargeError
from graphkron.io.source import limits
from graphkron.io.source.messages import AGAIN, fault
from graphkron.support.memory import format_bytes, require_memory

_PACKERS = (zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_DAMAGE = (EOFError, OSError, ValueError, *_PACKERS)
_STEP = 1 << 21


@contextmanager
def naming_failures(name: str, *others: type[Exception]) -> Iterator[None]:
    """Turn what the system and the decompressors raise, and any `others`, into our errors."""
    try:
        yield
    except GraphkronError:
        raise
    except _DAMAGE + others as error:
        if isinstance(error, OSError) and error.errno is not None:
            raise FileError(f"{name} cannot be read: {error.strerror}") from error
        cause = str(error).partition("\n")[0]
        raise fault(name, None, f"it is cut off or damaged ({cause}). {AGAIN}") from error


class Stream(io.BufferedIOBase):
    """The bytes of `file` from where it stands. Closing it leaves `file` open.

    `base_name` is the name of the unpacked file, and `inner_name` that in lower case.
    `packed` is the stream that these bytes are unpacked from, and passes on its limits.
    """

    def __init__(
        self, file: Any, name: str, packed: "Stream | None" = None, *,
        max_bytes: int | None = None, limited: bool = True,
    ) -> None:  # fmt: skip
        self.name, self._file, self.max_bytes, self.limited = name, file, max_bytes, limited
        self.root: Stream = packed.root if packed else self
        self.base_name = re.sub(r"(?i)(\.(gz|bz2|xz))+$", "", re.split(r"[/\\]", name)[-1])
        self.inner_name = self.base_name.lower()
        # Opens another file of the same folder or archive, if there is one by that name.
        self.beside: Callable[[str], Stream | None] = packed.beside if packed else lambda _: None
        self._ahead, self._position, self._origin, self.taken = b"", 0, 0, 0
        self.size: int | None = None
        self.progress: Any = None  # a bar that follows the position
        with naming_failures(name):
            self.decoded = isinstance(file.read(0), str)
            self._seekable = packed.seekable() if packed else self._measure()
        self.require(self.size or 0)

    def _measure(self) -> bool:
        # A decompressor that the caller opened would unpack everything to find its end.
        plain = io.BufferedReader | io.BufferedRandom | io.FileIO | io.BytesIO
        if not isinstance(self._file, plain) or not self._file.seekable():
            return False
        self._origin = self._file.tell()
        self.size = self._file.seek(0, io.SEEK_END) - self._origin
        self._file.seek(self._origin)
        return True

    def require(self, size: int, reached: bool = False) -> None:
        """Refuse to go as far as byte `size`, if that is past the limits.

        A place already `reached` is held against the packed bytes read so far, not all of them.
        """
        root = self.root
        if not root.limited:
            return
        limit, why = root.max_bytes, ""
        if limit is None:
            packed = root.taken if reached else max(root.size or 0, root.taken)
            limit = max(limits.ANY_RATIO_BYTES, limits.MAX_RATIO * packed)
            why = f", over {limits.MAX_RATIO} times its packed size"
            if limit > limits.MAX_BYTES:
                limit, why = limits.MAX_BYTES, ""
        if size > limit:
            raise TooLargeError(
                f"{self.name}: it holds more than {format_bytes(limit)}{why}. "
                "If that is meant, raise the limit with max_bytes= (--max-bytes)."
            )

    def peek(self, size: int = 512) -> bytes:
        while len(self._ahead) < size:
            with naming_failures(self.name):
                try:
                    piece = self._file.read(size - len(self._ahead))
                    piece = piece.encode("utf-8", "surrogateescape") if self.decoded else piece
                except UnicodeError as error:
                    cause = f"it is open as text and does not decode ({error})"
                    raise fault(self.name, None, f"{cause}. Open it with 'rb'.") from error
            if not piece:
                break
            self._ahead += piece
            self.taken += len(piece)
        return self._ahead[:size]

    def read(self, size: int | None = -1) -> bytes:
        if size is None or not 0 <= size <= _STEP:
            return self._read_in_steps(-1 if size is None else size)
        data = self.peek(size)
        self._ahead = self._ahead[len(data) :]
        self._position += len(data)
        self.require(self._position, reached=True)
        if self.progress is not None:
            self.progress.update(self._position - self.progress.n)
        return data

    def _read_in_steps(self, size: int) -> bytes:
        whole = io.BytesIO()
        while piece := self.read(_STEP if size < 0 else min(_STEP, size - whole.tell())):
            whole.write(piece)
            if whole.tell() % (32 * _STEP) == 0:
                require_memory(whole.tell(), f"unpacking more of {self.name}", limits.SMALLER)
        return whole.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence != io.SEEK_SET:
            offset += self._position if whence == io.SEEK_CUR else self.size or 0
        offset = max(offset, 0)
        if offset != self._position:
            self.require(offset)
            with naming_failures(self.name):
                self._file.seek(self._origin + offset)
            self._ahead, self._position = b"", offset
        return offset

    def tell(self) -> int:
        return self._position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._seekable

    def drain(self) -> None:
        """Read to the end, where a decompressor compares its checksum."""
        while self.read(_STEP):
            pass

    def random_access(self) -> "Stream":
        """This stream if it lies on a disk or in memory, or else a copy of it in memory."""
        if self.size is not None:
            return self
        root = self.root
        copy = io.BytesIO(self.read())
        return Stream(copy, self.name, max_bytes=root.max_bytes, limited=root.limited)
