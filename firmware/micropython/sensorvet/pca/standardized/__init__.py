"""What the paper's method and the leave-out method share."""
