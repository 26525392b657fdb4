"""Tenders with a BOM, where the set of vendors is chosen apart from the order quantities."""

from solver.coupled.vendors.decomposition import plain_bound
from solver.coupled.vendors.sets import VendorSetSearch, vendors_matter

__all__ = ["VendorSetSearch", "plain_bound", "vendors_matter"]
