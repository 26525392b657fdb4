from workbook.reading.guess.header import Header, find_header  # noqa: F401
