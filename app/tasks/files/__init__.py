"""Files in and out: designs and tables, element patterns, and exports."""
