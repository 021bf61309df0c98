"""Speed targets, measured. Run each as `python -m benchmarks.NAME`."""
