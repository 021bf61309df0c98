"""The charts of the lower card, most of them a method's own."""
