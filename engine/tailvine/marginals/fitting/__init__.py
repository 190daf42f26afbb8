"""Finds distributions from measurements or from stated quantiles."""
