"""Where a product has entries: the sorted stream, look-ups and forming."""
