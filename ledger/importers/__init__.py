"""The company's own books and meter readings, turned into entries for the actual book.

file ─▶ `source_file.open_source` ─▶ `posting.Mapper` ─▶ `keys.compare` ─▶ the store
"""
