"""What is known of metabolic carts: their columns and identities, and builtin:cpet."""
