"""What each command or report says."""
