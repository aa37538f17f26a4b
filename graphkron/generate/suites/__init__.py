"""The benchmark suites' own files, byte for byte."""
