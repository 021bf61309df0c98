"""What arrives in one direction: an oscilloscope, a spectrum and the phasors."""
