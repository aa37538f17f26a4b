"""The formats. Each is a file with `recognise` and `read`, and a row in `detection`."""
