"""What the browser computes itself, so that a drag needs no server."""
