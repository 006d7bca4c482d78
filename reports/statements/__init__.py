"""Tables declared as data, the engine that reads them from a book, and the checks between them."""
