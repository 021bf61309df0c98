"""Tapers and methods: functions from a design to a design."""
