"""Whatever writes a book. Private: import `hydroledger`."""
