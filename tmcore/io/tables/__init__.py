"""Bytes to cells: text, workbooks, .mat files, numerals and units."""
