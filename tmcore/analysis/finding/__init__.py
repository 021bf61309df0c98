"""Direction finding with one receiver. Time is in periods here, and frequency in units of fp."""
