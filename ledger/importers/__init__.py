"""The company's own books and meter readings, turned into entries for the actual book.

file ─▶ `opening.open_source` ─▶ `posting.Mapper` ─▶ `keys.compare` ─▶ the store
"""
