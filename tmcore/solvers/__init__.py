"""General optimisers. They know nothing of antennas."""
