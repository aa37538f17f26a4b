"""How much a file may ask of the reader."""

from graphkron.errors import TooLargeError
from graphkron.support.memory import require_memory

MAX_VERTICES = 100_000_000  # declared, on each side of a graph
MAX_DIMENSION = 1 << 60  # of a GraphBLAS matrix
MAX_ENTRIES = 2_000_000_000  # declared
MAX_BYTES = 8 << 30  # unpacked
MAX_RATIO = 200  # unpacked bytes to packed ones; edge lists reach about 10
ANY_RATIO_BYTES = 64 << 20  # up to here, the ratio is free
MAX_LINE = 16 << 20  # a METIS line of a vertex with two million neighbours
MAX_COLUMNS = 10_000
MAX_QUOTED = 1 << 20  # a quoted field that spans lines
MAX_PREAMBLE = 4 << 20  # comments before the first data
MAX_DIGITS = 1000
MAX_MEMBERS = 10_000
MAX_NESTING = 4
MAX_MARKUP = 256 << 20  # GML and GraphML, which NetworkX holds in memory many times over
MAX_DEPTH = 100  # of their brackets and elements

SMALLER = "Read a smaller file, or build the graph as a product of smaller factors."
_BYTES_A_VERTEX, _BYTES_AN_ENTRY = 40, 64


def require_declared(where: str, vertices: int = 0, entries: int = 0, matrix: bool = False) -> None:
    """Refuse a declared size before anything is allocated. An empty row of a `matrix` is free."""
    most = MAX_DIMENSION if matrix else MAX_VERTICES
    for count, what, limit in (vertices, "vertices", most), (entries, "entries", MAX_ENTRIES):
        if count > limit:
            raise TooLargeError(
                f"{where}: it declares {count:,} {what}, and the limit is {limit:,}. {SMALLER}"
            )


def require_room(name: str, entries: int, vertices: int = 0) -> None:
    size = f"{vertices:,} vertices and {entries:,} entries" if vertices else f"{entries:,} entries"
    nbytes = _BYTES_AN_ENTRY * entries + _BYTES_A_VERTEX * vertices
    require_memory(nbytes, f"reading {size} from {name}", SMALLER)


def add_to_count(name: str, count: int, more: int) -> int:
    """The new count of a file that declares none. Room is asked for with every million."""
    if (count + more) >> 20 > count >> 20:
        require_room(name, count + more)
    return count + more
