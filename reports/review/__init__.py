"""What an analyst would raise about a project."""
