"""What a lender's analyst asks of a ledger: trace a figure, compare versions, prove it, and take it away."""
