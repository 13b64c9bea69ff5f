"""The HDF5 run file, and tables out."""
