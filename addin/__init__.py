"""Excel: the buttons, the ribbon, the worksheet functions, and building and installing them."""
