from workbook.reading.guess.unread import check_heading  # noqa: F401
