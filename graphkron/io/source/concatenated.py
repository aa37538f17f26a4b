"""Files of several compressed streams end to end, as pbzip2 and `cat` make them.

`bz2.open` and `lzma.open` take a damaged stream after the first, or the padding that xz allows
between two streams, for the end of the file. They would drop the rest with no error.
"""

import io
from collections.abc import Callable
from typing import Any

from graphkron.io.source.streams import Stream

_STEP = 1 << 16
_PADDING = b"\0 \t\r\n"


class Concatenated(io.RawIOBase):
    """The unpacked bytes of all the streams in `packed`, each of which begins with `magic`.

    Other bytes after a stream are refused, as gzip refuses them, unless they are padding.
    """

    def __init__(self, packed: Stream, new_decompressor: Callable[[], Any], magic: bytes) -> None:
        self._packed, self._new_decompressor, self._magic = packed, new_decompressor, magic
        self._decompressor, self._position = new_decompressor(), 0
        self._ahead = b""  # read from `packed`, and not yet given to a decompressor

    def readinto(self, buffer: Any) -> int:
        while self._decompressor is not None and len(buffer):
            if self._decompressor.eof:
                self._begin_next_stream()
            elif data := self._decompressor.decompress(self._input(), len(buffer)):
                buffer[: len(data)] = data
                self._position += len(data)
                return len(data)
        return 0

    def _input(self) -> bytes:
        if not self._decompressor.needs_input:
            return b""
        data, self._ahead = self._ahead or self._packed.read(_STEP), b""
        if not data:
            raise EOFError("it ends inside a compressed stream")
        return data

    def _begin_next_stream(self) -> None:
        ahead = self._decompressor.unused_data.lstrip(_PADDING)
        while len(ahead) < len(self._magic) and (more := self._packed.read(_STEP)):
            ahead = (ahead + more).lstrip(_PADDING)
        if not self._magic.startswith(ahead[: len(self._magic)]):
            raise OSError("other bytes follow its compressed data")
        self._decompressor, self._ahead = self._new_decompressor() if ahead else None, ahead

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Go to a position from the start. To go back is to unpack again from there."""
        if whence != io.SEEK_SET:
            raise io.UnsupportedOperation("a position counts from the start")
        if offset < self._position:
            self._packed.seek(0)
            self._decompressor, self._position, self._ahead = self._new_decompressor(), 0, b""
        while self._position < offset and self.read(min(_STEP, offset - self._position)):
            pass
        return self._position

    def tell(self) -> int:
        return self._position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._packed.seekable()
