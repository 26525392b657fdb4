"""The sheets of VendorPlan."""
