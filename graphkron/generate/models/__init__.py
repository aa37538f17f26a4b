"""Samples of the random models, written in parts without ever being held in memory."""
