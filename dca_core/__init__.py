"""Direct-coupling analysis. The names here are the public API; all submodules are internal.

Each is imported on first use, so that the command starts without NumPy, numba or Plotly.
"""

import lazy_loader

from dca_core.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
