"""Where a table's cells stand on a sheet, as a list or as a matrix."""
