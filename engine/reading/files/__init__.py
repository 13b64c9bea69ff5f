"""From bytes to a `Sheet`: containers, encodings, delimited text, workbooks and limits."""
