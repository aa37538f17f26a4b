"""The formats, a file each, and telling them apart."""
