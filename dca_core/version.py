"""The version of DCA Explorer."""

__version__ = "1.0.0"
