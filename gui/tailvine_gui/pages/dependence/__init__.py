"""The Dependence step."""
