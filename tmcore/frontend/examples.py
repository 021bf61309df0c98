"""The papers' presets."""

from ..papers.beamforming import EXAMPLES
from ..papers.catalogue import PAPERS, PRESETS, preset_result

__all__ = ["EXAMPLES", "PAPERS", "PRESETS", "preset_result"]
