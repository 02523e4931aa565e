"""What one maker's instruments write in a way of their own."""
