"""From one cell's text to its `Meaning`: number, period, age, sex, indicator or variant."""
