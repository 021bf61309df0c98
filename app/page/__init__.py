"""The page around the views: its frame, its widgets and its line to the browser."""
