"""The charts of a finished run, shared by the Projections tab, the report and the command line."""
