"""The History sheet: past usage, from which a blank demand and its spread are forecast."""
