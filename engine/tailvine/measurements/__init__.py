"""Measured values, and the marginals and vine that are fitted to them."""
