"""Measures a workbook before it is loaded, a module for each format.

The library lays a sheet out as a full rectangle, and copies a shared text into each cell that has
it. So a file of a few kB can ask for gigabytes. It also drops error cells, which are noted here.
"""
