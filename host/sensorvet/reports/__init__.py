"""Results as tables and pictures, for the terminal and for one self-contained page."""
