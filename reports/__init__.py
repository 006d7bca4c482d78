"""Whatever reads a book. Private: import `hydroledger`."""
