"""The file formats. Private to nbflow."""
