"""Reading files as instruments and spreadsheets save them."""
