"""Text of any encoding and line end, as blocks of whole lines that end in a line feed."""

import codecs
import re
from collections.abc import Iterator

import numpy as np

from graphkron.errors import InputError, TooLargeError
from graphkron.io.source import limits
from graphkron.io.source.messages import AGAIN, fault, place
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream
from graphkron.support.memory import format_bytes

BLOCK = 1 << 20  # small enough for the cache, and large enough that threads seldom wait for the GIL
SAMPLE_ROWS = 200

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_UNICODE_NOISE = {"\ufeff": "", "\u200b": "", "\x85": "\n", "\u2028": "\n", "\xa0": " "}
# Lines that begin like comments and are not: a spreadsheet's error in the first cell.
_ERROR_CELL = re.compile(rb"#(?<![^\n]#)(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)(?=[\s,;|])")
_SEPARATOR_HINT = re.compile(rb'(?i)"?sep=([\t -~])"?[ \t,;]*\n')  # Excel's
_CODE_FENCE = re.compile(rb"(?m)^```[a-z]*$")
# A comment as a spreadsheet saves it: in quotes, with nothing beside it or split into words.
_QUOTED_COMMENT = re.compile(rb'(?m)^"([#%][ #%M][^"\n]*"[ \t,;|"]*|(?:[#%]+|%+MatrixMarket)".*)$')
_DIGIT = re.compile(rb"(?m)^[ \t]*[0-9]")
_NUMBERS = re.compile(rb'(?m)^[ \t"]*[0-9]+[\s",;|.]+[0-9]')


class Text:
    """A text file, read once. `head` is its start, to look at; `line` numbers its first line.

    `separator` is the one that the caller or the file has named, if any.
    """

    def __init__(self, stream: Stream, options: Options) -> None:
        self.name, self.inner_name, self.line, self.head = stream.name, stream.inner_name, 1, b""
        self.stream, self.separator = stream, options.separator
        self.comments = "#%" if options.comments is None else options.comments
        self.complete = False  # whether `head` is all that is left
        self.unterminated = False  # whether the last line lacked its end; known once it is read
        self._sampled = 0
        self.last_line = 0  # of those read so far
        self._blocks = self._whole_lines(_utf8(stream, options.encoding))
        self._data = re.compile(
            rb"^[ \t]*[^\s%s].*" % re.escape(self.comments.encode()), re.MULTILINE
        )
        self.skip_to(1 + options.skip_rows)
        if hint := _SEPARATOR_HINT.match(self.head):
            self.separator = self.separator or hint[1].decode()
            self.skip_to(self.line + 1)
        if self.comments == "#%":
            top = self._top()
            self.head = _QUOTED_COMMENT.sub(rb"\1", top) + self.head[len(top) :]
            self.skip_to(self.line)

    def skip_to(self, line: int) -> None:
        """Drop the lines before `line`, and fill `head` again."""
        while self.line < line and (self.head or self._extend()):
            *dropped, self.head = self.head.split(b"\n", min(line - self.line, BLOCK))
            self.line += len(dropped)
        found = scanned = 0
        while True:
            for data in self._data.finditer(self.head, scanned):
                if (found := found + 1) > SAMPLE_ROWS:
                    self._sampled = data.start()
                    return
            scanned = self._sampled = len(self.head)
            if scanned >= limits.MAX_PREAMBLE or not self._extend():
                break
        if not found and not self.complete:
            raise TooLargeError(
                f"{self.name}: its first {format_bytes(limits.MAX_PREAMBLE)} hold no data. "
                "Pass over them with skip_rows= (--skip-rows)."
            )

    def sample(self) -> bytes:
        """The start of `head`, as far as the first rows of data."""
        return self.head[: self._sampled]

    def is_all_sampled(self) -> bool:
        return self.complete and self._sampled == len(self.head)

    def preamble(self) -> list[tuple[int, str]]:
        """The comments above the first row of numbers, each with its line."""
        lines = enumerate(map(str.strip, decode(self._top()).split("\n")), self.line)
        return [(number, line) for number, line in lines if line and line[0] in self.comments]

    def line_of(self, found: re.Match[bytes]) -> int:
        """The line on which a match in `head` begins."""
        return self.line + self.head.count(b"\n", 0, found.start())

    def find_above_numbers(self, pattern: re.Pattern[bytes], end: int) -> re.Match[bytes] | None:
        """A match in `head` before byte `end`, unless a line above it begins with a digit."""
        found = pattern.search(self.head, 0, end)
        return None if found and _DIGIT.search(self.head, 0, found.start()) else found

    def blocks(self) -> Iterator[tuple[bytes, int]]:
        """All that is left, each block with the number of its first line."""
        if self.head:
            yield self.head, self.line
        line = self.last_line + 1
        for block in self._blocks:
            yield block, line
            line = self.last_line + 1

    def whole(self, limit: int, way: str) -> bytes:
        """All that is left, at once."""
        whole = bytearray()
        for block, _ in self.blocks():
            whole += block
            if len(whole) > limit:
                raise TooLargeError(
                    f"{self.name}: it is longer than the limit of {format_bytes(limit)}. {way}"
                )
        return bytes(whole)

    def fault(self, line: int | None, message: str) -> InputError:
        return fault(self.name, line, message)

    def _top(self) -> bytes:
        sample = self.sample()
        numbers = _NUMBERS.search(sample)
        return sample[: numbers.start()] if numbers else sample

    def _extend(self) -> bool:
        block = next(self._blocks, b"")
        self.head += block
        self.complete = not block
        return bool(block)

    def _whole_lines(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        held: list[bytes] = []
        for piece in pieces:
            # A line feed in the next piece may belong to carriage returns at the end of this one.
            end = piece.rfind(b"\n") + 1 or piece.rstrip(b"\r").rfind(b"\r") + 1
            if b"\0" in piece:
                before = self._clean(b"".join([*held, piece[: piece.index(b"\0")]]))
                raise self.fault(
                    self.last_line + 1 + before.count(b"\n"),
                    f"a zero byte: the file is damaged, or it is not text. {AGAIN} "
                    "If it is UTF-16, pass encoding= (--encoding).",
                )
            if sum(map(len, held)) + (0 if end else len(piece)) > limits.MAX_LINE:
                raise TooLargeError(
                    f"{place(self.name, self.last_line + 1)}: the line is longer than the limit of "
                    f"{format_bytes(limits.MAX_LINE)}. Write one edge to a line."
                )
            if end:
                block, held = self._clean(b"".join([*held, memoryview(piece)[:end]])), []
                self.last_line += int(np.count_nonzero(np.frombuffer(block, np.uint8) == 10))
                yield block
            held.append(piece[end:])
        if last := self._clean(b"".join(held).rstrip(b"\x1a")):
            self.unterminated = not last.endswith(b"\n")
            if self.unterminated:
                last += b"\n"
            self.last_line += last.count(b"\n")
            yield last

    @staticmethod
    def _clean(block: bytes) -> bytes:
        if b"\r" in block:
            data = np.frombuffer(block, np.uint8)
            if np.count_nonzero(data == 13) == np.count_nonzero(
                (data[:-1] == 13) & (data[1:] == 10)
            ):
                block = block.translate(None, b"\r")  # all are Windows' line ends
            else:
                block = re.sub(rb"\r\r\n|\r\n?", b"\n", block)
        if not block.isascii():
            for noise, plain in _UNICODE_NOISE.items():
                block = block.replace(noise.encode(), plain.encode())
        if b"#" in block:
            block = _ERROR_CELL.sub(rb'"\g<0>"', block)
        if b"`" in block:
            block = _CODE_FENCE.sub(b"", block)
        return block


def decode(data: bytes) -> str:
    """UTF-8, with the bytes that are not kept apart as surrogates."""
    return data.decode("utf-8", "surrogateescape")


def _encoding(start: bytes) -> str | None:
    """The wide encoding that a byte-order mark shows, or else the places of the zero bytes."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    for encoding in _MARKS.values():
        if b"\0" in start:
            text = start.decode(encoding, "ignore")
            if "\0" not in text and 4 * sum(map(str.isascii, text)) > max(len(text), 4):
                return encoding
    return None


def _utf8(stream: Stream, encoding: str | None) -> Iterator[bytes]:
    pieces = iter(lambda: stream.read(BLOCK), b"")
    start = stream.peek()
    if stream.decoded or start.startswith(codecs.BOM_UTF8):
        encoding = None
    elif encoding in (None, "utf-16", "utf-32"):
        encoding = _encoding(start) or encoding
    if encoding is None:
        yield from pieces
        return
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for piece in pieces:
            text = decoder.decode(piece)
            line += text.count("\n")
            yield text.encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(encoding, "ignore").count("\n")
        raise fault(
            stream.name, line,
            f"it is cut off, or it is not {encoding}. Check encoding= (--encoding).",
        ) from error  # fmt: skip
