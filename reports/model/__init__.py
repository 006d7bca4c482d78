"""A traced plan, folded into rows with one formula each. Nothing here knows any rule."""
