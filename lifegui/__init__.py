"""The LifeGUI window and command line."""
