"""From a sheet to a `Layout` for each of its tables: headers, titles and the roles of columns."""
