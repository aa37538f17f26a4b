"""Binary formats: each file has `recognise(stream)` and `read(stream, options)`."""
