from workbook.reading.guess.unread import home, is_weighty, not_used  # noqa: F401
