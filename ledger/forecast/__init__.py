"""From the actual books onward."""
