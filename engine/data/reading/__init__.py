"""One pipeline for every file: decode, find the table, assign roles, resolve locations, validate.

`containers.open_sheets` turns files into sheets of text, and `pipeline.interpret` turns sheets
into observations. Nothing here depends on who published a file.
"""
