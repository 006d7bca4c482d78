"""The charts of the page and the Word chapter."""
