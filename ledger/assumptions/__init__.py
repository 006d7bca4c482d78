"""The project file: its models, presets and examples."""
