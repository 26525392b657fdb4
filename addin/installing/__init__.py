"""Sets VendorPlan up for the current user, undoes that, and checks it."""
