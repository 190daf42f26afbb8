"""The parts of a run on a Dask cluster. Only these open a network connection."""
