"""The guess at which cell means what. It ends in a `Layout` for each table on a sheet.

`entries` marks a sheet with what the buyer said, `header` reads headings, and `evidence` reads
the cells where those say nothing. `lists`, `grids` and `matrices` are the three forms of a table,
and `bids` tries them in turn.
"""
