"""Fields, plot frames, and the channel to the browser."""
