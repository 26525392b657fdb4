"""A click: reads the open workbook through xlwings, runs the pipeline, and places the report."""
