"""Results in words and tables, for the terminal and the window alike."""
