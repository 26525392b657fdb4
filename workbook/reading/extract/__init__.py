"""Layout -> Records: the cells that a layout points to, with names filled down."""
