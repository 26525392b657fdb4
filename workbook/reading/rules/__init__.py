"""The Rules and Packages sheets, and the buyer's own columns that they name."""
