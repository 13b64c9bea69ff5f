"""The models, readers and file formats of LifeGUI. Nothing here needs a window."""

__version__ = "1.1.0"
