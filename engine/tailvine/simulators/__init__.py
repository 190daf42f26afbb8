"""Models that run code: Python functions, external solvers and FMUs."""
