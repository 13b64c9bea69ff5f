"""From data by age to life tables: old ages, graduation and shocks."""
