"""`gk.write` and `gk.write_vertices`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO, Literal

from graphkron.algebra import KronMatrix
from graphkron.catalogue import VERTICES, require_parameters, standard_columns
from graphkron.errors import InputError, OperandError
from graphkron.generate.formats import Format, warn_of_binary_name
from graphkron.generate.job import Job, JobOptions
from graphkron.generate.part_writer import TableWriter
from graphkron.generate.suites import choice, gap
from graphkron.generate.suites.data_set import DataSetJob
from graphkron.generate.tables import DirtyEdgeTable, EdgeTable, MatrixTable, Table, VertexTable
from graphkron.graph import KronGraph
from graphkron.graph.dirty_input import kinds_of_dirt
from graphkron.support.files import PathLike


def write(
    graph: KronGraph | KronMatrix,
    path: PathLike | BinaryIO,
    format: str | None = None,
    *,
    truth: str | Sequence[str] = (),
    once: bool = False,
    scramble: int | None = None,
    vertices: range | None = None,
    inputs: Sequence[str] | None = None,
    gzip: bool | None = None,
    part: int | Literal["auto"] | None = None,
    parts: int | None = None,
    client: Any = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> None:
    """Write a graph's edges to a file, to a folder of parts or to a stream.

    The edges are generated as they are written, so the memory that is needed does not grow with the
    product. A file gets its name only when it is complete.

    Parameters
    ----------
    graph : KronGraph or KronMatrix
        The graph. A `KronMatrix` must be a single Kronecker product, which may be rectangular, and
        it is written to one file.
    path : str, os.PathLike or binary file object
        Where to write. It names a folder if there are `parts`, or if the format is a suite's.
    format : str, optional
        One of "tsv", "csv", "graph-challenge", "mtx", "npy", "raw", "parquet" and
        "parquet-dataset". By default it follows from the file's name. The formats "graphalytics",
        "gap", "graph500" and "metis" write a folder of that benchmark suite's own files, and draw
        weights if the suite needs them. "graph-challenge", "graph500" and "metis" hold only
        undirected graphs.
    truth : str or sequence of str, optional
        Exact values to write for each edge as further columns, such as "triangles" and "squares".
        By default, a weighted graph has its weights there. See `KronGraph.edges`.
    once : bool, default False
        Whether to write each undirected edge once, instead of in both directions.
    scramble : int, optional
        A seed with which to renumber the vertices, as `KronGraph.scramble` does.
    vertices : range, optional
        Write only the rows whose source is in this range of consecutive vertices.
    inputs : sequence of str, optional
        Irregularities of real files to add, which leave the graph the same: any of "gaps",
        "wide_ids", "repeats", "loops" and "shuffled". Give `check` the same `inputs`. They cannot
        be combined with `truth`, `scramble`, `vertices` or a suite's format.
    gzip : bool, optional
        Whether to compress the output. By default it is compressed if its name ends in ".gz".
    part : int or "auto", optional
        Write only this part, counted from 0. One part may also go to a stream. "auto" takes the
        part, and by default the number of parts, from the rank and size that MPI or Slurm sets.
    parts : int, optional
        Split the output into this many files, in a folder with a manifest that describes them. If
        the job is interrupted, the same call resumes it.
    client : distributed.Client, optional
        A Dask client, whose workers write the parts.
    overwrite : bool, default False
        Whether to replace an existing output. A folder of another job's parts is never replaced.
    threads : int, optional
        The number of threads. By default there is one for each core.
    progress : bool, optional
        Whether to show a progress bar. By default, a long job shows one on a terminal and in a
        notebook.
    **parameters
        `source`, `iterations` and `damping`, with which the reference outputs of the format
        "graphalytics" are computed.

    Raises
    ------
    InputError
        If the format cannot hold what is asked for, or the options cannot be combined.
    ExistingFileError
        If the file exists and `overwrite` is False, or the folder belongs to another job.
    TooLargeError
        If the disk has no room for the output.

    See Also
    --------
    write_vertices : Write exact values for each vertex.
    KronGraph.edges : Generate the same edges as arrays.
    KronGraph.save : Store only the factors.

    Examples
    --------
    >>> import graphkron as gk
    >>> gk.write(gk.power_law([3, 4], loop="center"), "stars.mtx")
    >>> gk.read("stars.mtx").num_edges
    31
    """
    job = edge_job(
        graph, path, format, JobOptions(part, parts, client, overwrite), truth=truth, once=once,
        scramble=scramble, vertices=vertices, inputs=inputs, gzip=gzip, parameters=parameters,
    )  # fmt: skip
    job.run(threads, progress)


def edge_job(
    graph: Any, path: Any, format: str | None, options: JobOptions, *, truth: Any, once: bool,
    scramble: int | None, vertices: range | None, inputs: Any, gzip: bool | None,
    parameters: dict[str, Any],
) -> Job | DataSetJob:  # fmt: skip
    """The job that `write` runs. Making it refuses all that can be refused beforehand."""
    parameters = {name: x for name, x in parameters.items() if x is not None}
    if not isinstance(graph, KronGraph | KronMatrix):
        raise OperandError(f"write takes a graph or a KronMatrix, not a {type(graph).__name__}")
    if dirt := kinds_of_dirt(inputs):
        if truth or scramble is not None or vertices is not None:
            raise InputError("inputs goes with no truth, scramble or vertices; leave those out")
        require_parameters([], parameters)
        dirty = _dirty_table(graph, path, format, once, dirt)
        return table_job(dirty, path, format, gzip, options)
    if isinstance(graph, KronGraph) and choice.is_suite_output(path, format, graph):
        if truth or once or gzip:
            raise InputError(
                "a suite fixes its files' columns and directions, and reads no gzip; leave out "
                "truth, once and gzip"
            )
        if vertices is not None:
            raise InputError("a suite's files hold the whole graph; leave out vertices")
        return choice.job(graph, path, format, scramble, parameters, options)
    require_parameters([], parameters)
    if isinstance(graph, KronGraph):
        table = EdgeTable(graph, once, truth, scramble, vertices)
        job = table_job(table, path, format, gzip, options)
        if choice.suffix_of(path) == ".el" and vertices is None:
            gap.warn_of_isolated_last_vertex(graph, scramble)
        return job
    if truth or once or scramble is not None:
        raise InputError("truth, once and scramble are for graphs, and this is a KronMatrix")
    if vertices is not None:
        raise InputError("vertices is for graphs, and this is a KronMatrix")
    return table_job(MatrixTable(graph), path, format, gzip, options)


def _dirty_table(
    graph: Any, path: Any, format: str | None, once: bool, dirt: Sequence[str]
) -> DirtyEdgeTable:
    if not isinstance(graph, KronGraph):
        raise InputError("inputs is for graphs, and this is a KronMatrix")
    if choice.is_suite_output(path, format, graph):
        raise InputError(
            "a suite's files hold the clean graph; leave out inputs, or pass format='tsv' "
            "(--format tsv)"
        )
    name = Format.choose(None if hasattr(path, "write") else Path(path), format, None).name
    require_ids_fit(name, dirt)
    return DirtyEdgeTable(graph, once, dirt, is_triangle=name == "mtx")


def require_ids_fit(format: str, dirt: Sequence[str]) -> None:
    """Refuse the kinds of input that leave numbers unused, where the format cannot."""
    for kind in ("gaps", "wide_ids"):
        if kind in dirt and format == "mtx":
            raise InputError(
                f"in mtx every number up to the size is a vertex, so it cannot have {kind}; pass "
                "format='tsv' (--format tsv)"
            )


def table_job(
    table: Table, path: Any, format: str | None, gzip: bool | None, options: JobOptions
) -> Job:
    named = None if hasattr(path, "write") else Path(path)
    chosen = Format.choose(named, format, gzip)
    if named and format is None:
        warn_of_binary_name(named)
    return Job(TableWriter(table, chosen), path, options)


def write_vertices(
    graph: KronGraph,
    path: PathLike | BinaryIO,
    format: str | None = None,
    *,
    truth: str | Sequence[str] = standard_columns(VERTICES),
    scramble: int | None = None,
    vertices: range | None = None,
    gzip: bool | None = None,
    part: int | Literal["auto"] | None = None,
    parts: int | None = None,
    client: Any = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> None:
    """Write a table of exact values, such as degrees and triangles, with a row for each vertex.

    The rows are in the order of the vertices. Each has the vertex's number, and then the columns
    that `truth` names.

    Parameters
    ----------
    graph : KronGraph
        The graph.
    path : str, os.PathLike or binary file object
        Where to write. It names a folder if there are `parts`.
    format : str, optional
        One of "tsv", "csv", "npy", "raw", "parquet" and "parquet-dataset". By default it follows
        from the file's name. The two text formats have a header.
    truth : str or sequence of str, optional
        The names of the columns, such as "degree" or "pagerank". By default they are the degree,
        the triangles and the squares, or in a directed graph the out-degree and the in-degree.
    scramble : int, optional
        A seed with which to renumber the vertices, as `KronGraph.scramble` does.
    vertices : range, optional
        Write only the vertices in this range, which may have any step. With `scramble`, the range
        refers to the new numbers.
    gzip : bool, optional
        Whether to compress the output. By default it is compressed if its name ends in ".gz".
    part : int or "auto", optional
        Write only this part, as in `write`.
    parts : int, optional
        Split the output into this many files in a folder, as in `write`.
    client : distributed.Client, optional
        A Dask client, whose workers write the parts.
    overwrite : bool, default False
        Whether to replace an existing output. A folder of another job's parts is never replaced.
    threads : int, optional
        The number of threads. By default there is one for each core.
    progress : bool, optional
        Whether to show a progress bar. By default, a long job shows one on a terminal and in a
        notebook.
    **parameters
        The parameters that the columns need, such as `source` for "distance".

    Raises
    ------
    InputError
        If a column is unknown or lacks a parameter, or the format can hold only edges.
    ExistingFileError
        If the file exists and `overwrite` is False, or the folder belongs to another job.
    TooLargeError
        If the disk has no room for the output.

    See Also
    --------
    write : Write the edges.

    Examples
    --------
    >>> from pathlib import Path
    >>> import graphkron as gk
    >>> gk.write_vertices(gk.star(3), "some.csv", truth="degree", vertices=range(2))
    >>> Path("some.csv").read_text().split()
    ['vertex,degree', '0,3', '1,1']
    """
    if not isinstance(graph, KronGraph):
        raise OperandError(f"write_vertices takes a graph, not a {type(graph).__name__}")
    table = VertexTable(graph, truth, scramble, vertices, **parameters)
    options = JobOptions(part, parts, client, overwrite)
    table_job(table, path, format, gzip, options).run(threads, progress)
