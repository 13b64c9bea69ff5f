"""From a series and a posterior to a forecast: one path, whatever the method."""
