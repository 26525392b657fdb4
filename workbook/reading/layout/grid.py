from workbook.reading.guess.marked import filled_rows, marked, tidy  # noqa: F401
