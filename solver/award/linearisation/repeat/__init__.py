"""Repeat orders: the cost of a stream of orders, on its own or on a vendor's cycle."""
