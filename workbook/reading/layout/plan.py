from workbook.reading.layout import Layout, Offer  # noqa: F401
