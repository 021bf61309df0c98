"""Receive: bits on each harmonic, direction finding and directional modulation."""
