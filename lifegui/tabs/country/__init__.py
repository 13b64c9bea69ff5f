"""The My country tab: the user's own populations, with their data by age, sizes and areas."""
