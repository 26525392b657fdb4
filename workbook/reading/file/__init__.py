"""An .xlsx or .xlsm file as sheets of cells, streamed with expat."""
