"""Returns, cover ratios and the verdict."""
