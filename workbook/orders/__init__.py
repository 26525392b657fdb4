"""From the plan on the result sheets to the files to send: orders, notices and orders.csv."""

from workbook.orders.writing import sheets_for_orders, write_orders, write_orders_of

__all__ = ["sheets_for_orders", "write_orders", "write_orders_of"]
