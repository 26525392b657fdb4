"""Prices in a grid: a row for each item, and one column or several for each vendor."""
