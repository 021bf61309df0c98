"""Size limits and numerical floors, named in one place."""

MAX_ELEMENTS = 4096
MAX_APERTURE = 2048.0
# Along x and along y. The directions to search grow as their product.
MAX_PLANAR_APERTURE = 128.0
MAX_PULSES_PER_ELEMENT = 64
MAX_HARMONIC = 1000
MAX_FILE_BYTES = 20_000_000
# Of a .mat file only the variables that may be needed are unpacked.
MAX_MAT_BYTES = 64_000_000
# A sphere in steps of 1° at a dozen frequencies, in the wordiest solver's format.
MAX_PATTERN_BYTES = 200_000_000
MAX_JAMMERS = 256
MAX_PATTERN_POINTS = 20_000
MAX_MAP_VALUES = 50_000_000
# A swarm's or a generation's size times its variables, which bounds a solver's memory.
MAX_POPULATION_VALUES = 5_000_000
# Beyond these a double no longer resolves a phase, or overflows when squared.
MAX_POSITION = 1e6
MAX_MAGNITUDE = 1e12

# A power ratio below this (-240 dB) is rounding noise: the lobe or harmonic does not exist.
NOISE_FLOOR = 1e-24
# Curves are clipped here, so that an exact null is still a number.
FLOOR_DB = -300.0
# A carrier this far (60 dB) below the strongest harmonic counts as absent.
NO_CARRIER = 1e-6
# Instants closer than this, in periods, are the same instant.
TIME_TOLERANCE = 1e-9
# A target on a level counts as met within this many dB.
LEVEL_TOLERANCE_DB = 0.05
#: A lobe this high rivals its beam. A method that sets no taper asks only that none does.
RIVAL_DB = -3.0
#: Frequencies that agree to this share are the same.
SAME_FREQUENCY = 2e-3
#: The most elements that may be coupled, or have patterns of their own.
MAX_PORTS = 256
