"""The statistics of a plain sample that may be too large to keep."""
