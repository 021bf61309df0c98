"""Cells and solvers' files to an element pattern."""
