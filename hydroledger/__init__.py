"""Appraise a small hydropower project and track it for life."""
