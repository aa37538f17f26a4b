"""What a factor and a product are, and what all the formulas rest on."""
