"""The operating plant: its actual books, and how they compare with the baseline."""
