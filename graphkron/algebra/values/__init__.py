"""The distinct values of a lazy sum: look-ups, histograms and extremes."""
