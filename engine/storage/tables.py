"""Released names, which now live in `engine.exports`."""

from engine.exports.tables import cautions_of, summary_table

__all__ = ["cautions_of", "summary_table"]
