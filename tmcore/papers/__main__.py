"""`python -m tmcore.papers` runs the stored presets' searches again, and rewrites their files."""

from ..io.designs import save
from .catalogue import PRESETS

for entry in PRESETS.values():
    if entry.stored:
        save(entry.computed().design, entry.path)
        print(entry.path)
