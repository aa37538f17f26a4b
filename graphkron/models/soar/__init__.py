"""The SOAR model of social-affiliation graphs, and its fit."""
