"""The TMA Lab engine. The names that `__init__.pyi` lists are its public API."""

import lazy_loader

# Lazy, because numba and SciPy take a second to import and many commands need neither.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
