"""The first release's default, whose noise levels are in the table."""
