"""Long runs: a pool of worker processes that all visitors share."""
