"""Tables and documents as text, JSON, CSV, a workbook or a page."""
