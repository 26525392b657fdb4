from workbook.reading.guess.sheets import choose_sheets  # noqa: F401
