"""The lessons, a homework or one design as a single HTML file, and the marking of hand-ins."""
