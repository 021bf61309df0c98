"""Reading, checking and showing lessons."""
