"""Cells -> Layouts: the guess at which cell means what, within what the buyer has said.

`sheets` gives each sheet its role, and `marking` puts the buyer's entries on it. `header` reads
its headings, and `evidence` its cells where those say nothing. `lists`, `grids` and `matrices`
are the forms of a table, which `bids` tries in turn. `printed` checks the result against the
sheet's own totals, and `unread` names what is left over.
"""
