"""The ground truth, beside programs that work on the formed product."""
