"""Design files, tables and exports."""
