"""Places made from others: regions of countries, and areas within one."""
