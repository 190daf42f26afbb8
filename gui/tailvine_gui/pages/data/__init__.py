"""The Data step: measurements, and what is fitted to them."""
