"""Result sheets, described once for the file writer and the live one."""
