"""The flow record that a project file names."""
