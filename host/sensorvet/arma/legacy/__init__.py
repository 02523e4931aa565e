"""The methods that no trainer writes."""
