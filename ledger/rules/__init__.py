"""The posting rules, one subject a file. They know no database, file, clock or terminal."""
