"""Figures, reports, schedules and scripts."""
