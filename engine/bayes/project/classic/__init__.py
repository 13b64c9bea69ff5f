"""The published projection, in which every error is permanent."""
