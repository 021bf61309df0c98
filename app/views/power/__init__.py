"""Where the power goes."""
