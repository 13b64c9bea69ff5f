"""One reader for every file, a folder for each stage. Nothing depends on who published a file.

`files.containers.open_sheets` gives sheets of text, and `pipeline.interpret` takes those through
the other stages to observations.
"""
