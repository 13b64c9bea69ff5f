"""From a layout to an `Extract`: a record for each value, with the cell that it came from."""
