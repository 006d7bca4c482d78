"""What depends on its own result: funding, sculpting, prices, the best holiday and the signed deal."""
