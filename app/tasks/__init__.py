"""One panel per method."""
