"""The worksheet functions: what they are called, what they compute, and how Excel reaches them."""
