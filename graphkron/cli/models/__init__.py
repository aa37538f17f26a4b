"""The commands of the random models."""
