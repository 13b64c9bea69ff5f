"""Documents: the PDF report, and one chart for every location."""
