"""Makes VendorPlan.xlsm and VendorPlan.xlam from the VBA source, without Excel."""

from addin.building.files import ADD_IN, WORKBOOK, build, worked_in, write_add_in, write_workbook

__all__ = ["ADD_IN", "WORKBOOK", "build", "worked_in", "write_add_in", "write_workbook"]
