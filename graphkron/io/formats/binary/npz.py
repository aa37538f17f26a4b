"""SciPy's sparse `.npz`: an archive of arrays, in which `format.npy` names the layout."""

import numpy as np

from graphkron.io.formats.binary.npy import load
from graphkron.io.source import limits
from graphkron.io.source.messages import fault, quote
from graphkron.io.source.options import Options
from graphkron.io.source.streams import Stream, naming_failures
from graphkron.io.vertices.entries import Entries, from_matrix


def recognise(stream: Stream) -> bool:
    return stream.inner_name == "format.npy" and stream.root is not stream


def read(stream: Stream, options: Options) -> Entries:
    import scipy.sparse  # slow to load

    name = stream.name.removesuffix("/format.npy")

    def array(key: str, kinds: str = "iu") -> np.ndarray:
        member = stream.beside(f"{key}.npy")
        if member is None or (found := load(member)).dtype.kind not in kinds:
            raise fault(name, None, f"it lacks the array {key!r} of SciPy's save_npz.")
        return found.astype(found.dtype.newbyteorder("="))

    with naming_failures(name, Exception):  # SciPy raises many kinds for arrays that do not fit
        shape, data = tuple(array("shape").tolist()), array("data", "biufc")
        layout = load(stream).astype(str).item()
        if len(shape) != 2:
            raise fault(name, None, f"it holds an array of shape {shape}, and no matrix.")
        limits.require_declared(name, max(shape))
        limits.require_room(name, data.size, max(shape))
        parts: tuple[object, ...]
        if layout in ("csr", "csc", "bsr"):
            parts = (data, array("indices"), array("indptr"))
        elif layout == "coo":
            ends = array("coords") if stream.beside("coords.npy") else (array("row"), array("col"))
            parts = (data, tuple(ends))
        elif layout == "dia":
            parts = (data, array("offsets"))
        else:
            raise fault(name, None, f"{quote(layout)} is no layout of a SciPy sparse matrix.")
        matrix = getattr(scipy.sparse, f"{layout}_array")(parts, shape=shape)
        entries = from_matrix(name, matrix.tocoo() if layout == "dia" else matrix, base=0)
        # SciPy adds up an entry that is stored twice, in the matrix's own type.
        matrix = matrix.tocoo()
        stored = matrix.nnz
        matrix.sum_duplicates()
        return entries if matrix.nnz == stored else from_matrix(name, matrix, base=0)
