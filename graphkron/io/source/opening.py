"""From a path or an open file to the bytes of one graph, through compression and archives."""

import bz2
import gzip
import io
import lzma
import os
import posixpath
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeAlias

from graphkron.errors import FileError, MissingFileError, OperandError, TooLargeError
from graphkron.io.source import limits
from graphkron.io.source.concatenated import Concatenated
from graphkron.io.source.messages import fault, listing, quote
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream, naming_failures
from graphkron.support.progress import progress_bar

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]


def _open_bz2(packed: Stream) -> IO[bytes]:
    return io.BufferedReader(Concatenated(packed, bz2.BZ2Decompressor, b"BZh"))


def _open_xz(packed: Stream) -> IO[bytes]:
    return io.BufferedReader(Concatenated(packed, lzma.LZMADecompressor, b"\xfd7zXZ"))


_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": _open_bz2,
    rb"\xfd7zXZ\0": _open_xz,
}
_NOT_GRAPHS = {
    "graphkron-recipe.json": "a saved product, not a graph file. Open it with gk.load",
    "[Content_Types].xml": "an Office document. Save the sheet as CSV",
    "META-INF/manifest.xml": "an OpenDocument file. Save the sheet as CSV",
}
_BESIDE_THE_GRAPH = re.compile(
    r"(^|/)(__MACOSX/.*|(\.[^/.]|readme|licen[cs]e|citation|meta\.|ent\.|rel\.)[^/]*"
    r"|[^/]*\.(html?|md|pdf|png|jpg|bib|nodes|node_labels|node_attrs|types|clu|vec))$",
    re.IGNORECASE,
)


def source_name(source: Source) -> str:
    """What messages call `source`."""
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    if not hasattr(source, "read"):
        raise OperandError(
            f"a graph is read from a path or an open file, not from {type(source).__name__}. "
            "Wrap a file's content in io.BytesIO, and give a matrix to gk.Graph."
        )
    name = getattr(source, "name", None)
    return os.fsdecode(name) if name and isinstance(name, str | os.PathLike) else "<file>"


@contextmanager
def open_source(source: Source, options: Options, limited: bool = True) -> Iterator[Stream]:
    """The unpacked bytes of `source`. Nothing is written to disk."""
    name = source_name(source)
    with ExitStack() as stack:
        on_disk = isinstance(source, str | os.PathLike)
        if on_disk:
            name = _data_set(name)
            source = stack.enter_context(_open(name))
        elif getattr(source, "closed", False) or not getattr(source, "readable", lambda: True)():
            raise FileError(f"{name} is not open for reading. Pass its path, or open it with 'rb'.")
        opened = partial(Stream, max_bytes=options.max_bytes, limited=limited)

        def beside(other: str) -> Stream | None:
            for suffix in ("", ".gz", ".bz2", ".xz"):
                path = os.path.join(os.path.dirname(name), other + suffix)
                if os.path.isfile(os.path.expanduser(path)):
                    return _unpacked(opened(stack.enter_context(_open(path)), path))
            return None

        stream = opened(source, name)
        if on_disk:
            stream.beside = beside
        if limited:  # whoever streams a file knows best how far the job has come
            stream.progress = stack.enter_context(progress_bar(stream.size, "reading", "B"))
        yield _unpacked(stream, options.member)


def _unpacked(stream: Stream, member: str | None = None) -> Stream:
    name = stream.name
    for _ in range(limits.MAX_NESTING + 1):
        with naming_failures(stream.name):
            inner = _unpack(stream, member if stream.name == name else None)
        if inner is None:
            break
        stream = inner
    else:
        raise fault(name, None, f"it is packed over {limits.MAX_NESTING} times. Unpack it.")
    if member is not None and stream.name == name:
        raise fault(name, None, "it is not an archive, so leave out member= (--member).")
    return stream


def _data_set(path: str) -> str:
    """A folder with one `.properties` file stands for that file, as in Graphalytics."""
    folder = "" if "\0" in path else os.path.expanduser(path)
    found = list(Path(folder).glob("*.properties")) if os.path.isdir(folder) else []
    return str(found[0]) if len(found) == 1 else path


def _open(path: str) -> IO[bytes]:
    try:
        return open(os.path.expanduser(path), "rb")
    except FileNotFoundError:
        hint = "Download it first." if "://" in path else "Check the path."
        raise MissingFileError(f"there is no file {path!r}. {hint}") from None
    except IsADirectoryError:
        raise FileError(f"{path} is a folder. Name the graph's file in it.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise FileError(f"{quote(path)} cannot be opened: {cause}") from error


def _unpack(stream: Stream, member: str | None) -> Stream | None:
    start = stream.peek()
    for magic, decompressor in _DECOMPRESSORS.items():
        if re.match(magic, start):
            return Stream(decompressor(stream), stream.name, stream)
    if start.startswith((b"PK\3\4", b"PK\5\6")):
        return _zip_member(stream.random_access(), member)
    if start[257:263] in (b"ustar\0", b"ustar ") and b"\0" in start[:257]:
        return _tar_member(stream if stream.seekable() else stream.random_access(), member)
    return None


def _zip_member(stream: Stream, member: str | None) -> Stream:
    with naming_failures(stream.name, NotImplementedError):
        archive = zipfile.ZipFile(stream)
    files = {info.filename: info for info in archive.infolist() if not info.is_dir()}
    for mark, what in _NOT_GRAPHS.items():
        if mark in files:
            raise fault(stream.name, None, f"it is {what}.")

    def extract(name: str) -> IO[bytes]:
        info = files[name]
        # With other methods, `zipfile` unpacks without any bound on memory.
        if info.flag_bits & 1 or info.compress_type not in (0, zipfile.ZIP_DEFLATED):
            raise fault(
                stream.name, None,
                "it is encrypted, or packed by a method other than deflate. Unpack it first.",
            )  # fmt: skip
        stream.require(info.file_size)
        return archive.open(info)

    return _member(stream, list(files), extract, member)


def _tar_member(stream: Stream, member: str | None) -> Stream:
    archive = tarfile.TarFile(fileobj=stream)
    infos = list(islice(archive, limits.MAX_MEMBERS + 1))
    _require_few(stream.name, len(infos))
    stream.drain()
    files = {info.name: info for info in infos if info.isfile()}
    return _member(stream, list(files), lambda name: archive.extractfile(files[name]), member)


def _member(
    archive: Stream, names: list[str], extract: Callable[[str], Any], member: str | None
) -> Stream:
    def opened(name: str) -> Stream:
        with naming_failures(archive.name, NotImplementedError):
            return Stream(extract(name), f"{archive.name}/{name}", archive)

    def beside(other: str) -> Stream | None:
        name = posixpath.join(posixpath.dirname(chosen), other)
        return opened(name) if name in names else None

    chosen = _choose(archive.name, names, member)
    stream = opened(chosen)
    stream.beside = beside
    return stream


def _require_few(archive: str, count: int) -> None:
    if count > limits.MAX_MEMBERS:
        raise TooLargeError(
            f"{archive}: it has more than {limits.MAX_MEMBERS:,} members. Unpack the graph's file."
        )


def _choose(archive: str, names: list[str], member: str | None) -> str:
    """The member that holds the graph."""
    _require_few(archive, len(names))
    if member is not None:
        found = [member] if member in names else [n for n in names if n.endswith(f"/{member}")]
    else:
        found = [name for name in names if not _BESIDE_THE_GRAPH.search(name)]
        paths = {name: PurePosixPath(name) for name in found}
        konect = [name for name, path in paths.items() if path.name.startswith("out.")]
        suitesparse = [n for n, path in paths.items() if path.name == f"{path.parent.name}.mtx"]
        # Graphalytics and SciPy's `.npz` go on to the other members from these.
        scipy = [name for name in found if name == "format.npy"]
        graphalytics = [n for n in found if n.endswith(".e") and f"{n[:-1]}v" in names]
        found = konect or suitesparse or graphalytics or scipy or found
    if len(found) == 1:
        return found[0]
    if not names:
        raise fault(archive, None, "the archive holds no file.")
    cause = "several members" if found else "no member"
    cause += " could be the graph" if member is None else f" matched {quote(member)}"
    raise fault(
        archive, None, f"{cause}. Choose with member= (--member) among {listing(found or names)}."
    )
