"""Telling a file's format from its content."""

import re

from graphkron.io.formats.binary import matlab, npy, parquet
from graphkron.io.formats.text import edge_list, market, metis, pajek
from graphkron.io.source.messages import fault
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream
from graphkron.io.source.text import Text

BINARY = {"npy": npy, "parquet": parquet, "mat": matlab}
TEXT = {"pajek": pajek, "mtx": market, "edges": edge_list, "konect": edge_list, "metis": metis}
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
        return options.format if options.format in BINARY else None
    for magic, what in _UNREAD_BINARY.items():
        if re.match(magic, stream.peek()):
            raise fault(stream.name, None, f"it is {what}.")
    return next((name for name, format in BINARY.items() if format.recognise(stream)), None)


def refuse_other_text(text: Text) -> None:
    for start, what in _UNREAD_TEXT.items():
        if re.match(start, text.head[:2000].lstrip(), re.IGNORECASE):
            raise text.fault(None, f"it is {what}.")


def text_format(text: Text, options: Options) -> str:
    """The first format that recognises the file, or else a list of edges."""
    if options.format is not None:
        return options.format
    refuse_other_text(text)
    claims = (name for name, format in TEXT.items() if format.recognise(text, options))
    return next(claims, "edges")
