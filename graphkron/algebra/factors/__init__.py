"""One factor at a time: exact GraphBLAS matrices, lazy expressions in them, index maps."""
