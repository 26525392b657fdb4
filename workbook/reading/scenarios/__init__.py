"""The Scenarios sheet: one row a change, and one changed problem a name."""
