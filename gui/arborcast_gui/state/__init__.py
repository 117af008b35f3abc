"""What the window shows and runs, apart from any widget."""
