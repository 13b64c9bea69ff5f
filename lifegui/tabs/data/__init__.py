"""The Data tab, and the dialog through which every tab opens data files."""
