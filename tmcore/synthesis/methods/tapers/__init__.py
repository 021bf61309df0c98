"""Closed-form tapers, and the designs that are made from them."""
