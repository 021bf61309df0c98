"""A pattern for each port, and their S matrix, from a solver's or a chamber's files."""
