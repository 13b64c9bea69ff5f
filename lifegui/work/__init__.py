"""The user's work and its keeping: state, file, recovery, the run, tasks and preferences."""
