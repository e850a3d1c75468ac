"""The tables and motif files of result folders, written and read back. Nothing here draws."""
