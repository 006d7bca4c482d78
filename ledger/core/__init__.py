"""Money, time, accounts, entries and the book. Imports nothing else of ours."""
