"""Documents and books as terminal text, CSV, Markdown, a page, a workbook or an export."""
