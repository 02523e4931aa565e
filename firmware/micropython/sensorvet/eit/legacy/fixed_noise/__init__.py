"""The method of tables that hold their noise levels."""
