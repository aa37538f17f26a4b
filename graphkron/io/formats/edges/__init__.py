"""What the formats with a row an edge share."""
