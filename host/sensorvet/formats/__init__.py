"""Reading files as instruments and spreadsheets save them. docs/input.md shows the way through."""
