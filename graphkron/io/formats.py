"""Telling a file's format from its content."""

import re

from graphkron.io.market import find_banner
from graphkron.io.messages import fault
from graphkron.io.metis import looks_like_metis
from graphkron.io.options import Options
from graphkron.io.pajek import find_vertices
from graphkron.io.sources import inner_name
from graphkron.io.streams import Stream
from graphkron.io.text import Text

_BINARY = {
    rb"\x93NUMPY": "npy",
    rb"PAR1[\x15\x00-\x08]": "parquet",
    rb"MATLAB [57]\.[03] MAT": "mat",
}
_NETWORKX = "Read it with NetworkX and pass the result to gk.Graph"
_UNREAD_BINARY = {
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it first",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7-Zip or RAR archive. Unpack it first",
    rb"\xd0\xcf\x11\xe0": "an Office document. Save the sheet as CSV",
    rb"\x80[\x02-\x05]": "a pickle, which is never opened. Save the graph as an edge list",
    rb"%PDF-|\x89PNG|\x89HDF|\xff\xd8\xff": "a PDF, an image or HDF5. Save an edge list instead",
}
_UNREAD_TEXT = {
    rb"<!doctype html|<html": "a web page, as a failed download leaves. Download the graph again",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with git lfs pull",
    rb"<\?xml|<graphml|<gexf": f"XML. {_NETWORKX}",
    rb"(Creator .*\s+)?(Version .*\s+)?graph\s*\[": f"GML. {_NETWORKX}",
    rb"(strict\s+)?(di)?graph\b[^\n,;]*\{\s": f"in the DOT language. {_NETWORKX}",
    rb'\{\s*"[^"\n]*"\s*:|\[\s*[\[{]|\[\s*[0-9]+\s*,': f"JSON. {_NETWORKX}",
    rb"(c\b.*\n+)*p +(edge|col|sp|tw) +[0-9]": (
        "in DIMACS format. Pass over its header with skip_rows= (--skip-rows), and pass "
        "columns=(1, 2) (--columns 1,2)"
    ),
}


def binary_format(stream: Stream, options: Options) -> str | None:
    """The format of a file that is not text, or None for text."""
    if options.format is not None:
        return options.format if options.format in _BINARY.values() else None
    start = stream.peek()
    for magic, what in _UNREAD_BINARY.items():
        if re.match(magic, start):
            raise fault(stream.name, None, f"it is {what}.")
    for magic, format in _BINARY.items():
        if re.match(magic, start):
            return format
    # Version 4 of MATLAB's format has no mark.
    return "mat" if inner_name(stream).endswith(".mat") and b"\0\0" in start[:4] else None


def refuse_other_text(text: Text) -> None:
    for start, what in _UNREAD_TEXT.items():
        if re.match(start, text.head[:2000].lstrip(), re.IGNORECASE):
            raise text.fault(None, f"it is {what}.")


def text_format(text: Text, name: str, options: Options) -> str:
    """The format of a text file. Its `name` only settles what the content leaves open."""
    if options.format is not None:
        return options.format
    refuse_other_text(text)
    if find_banner(text):
        return "mtx"
    if find_vertices(text):
        return "pajek"
    if options.columns or options.header is not None or options.size_line is not None:
        return "edges"
    if any(re.match(r"%+ *(bip|a?sym)\b", comment) for _, comment in text.preamble()[:5]):
        return "edges"
    if name.endswith((".mtx", ".mmio")):
        return "mtx"
    named = name.endswith((".graph", ".mgraph", ".metis"))
    return "metis" if not options.bipartite and looks_like_metis(text, options, named) else "edges"
