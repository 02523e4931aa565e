"""What `tools/generate` writes."""
