"""What the program keeps: run files, settings, the library and fits."""
