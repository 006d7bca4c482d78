"""The plant on its river: what each flow yields."""
