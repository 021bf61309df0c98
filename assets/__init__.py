"""Style, logo, lessons and sample files."""
