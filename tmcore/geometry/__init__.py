"""What an array radiates (its manifold), and where that is looked at (its domain)."""
