"""The usual reasons for a wrong answer, each named only where it explains all the evidence."""
