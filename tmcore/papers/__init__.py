"""Presets and published figures, one module per paper."""
