"""Recorded books, opened with the assumptions and terms that they were posted on."""
