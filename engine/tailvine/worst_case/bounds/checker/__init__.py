"""Computes a valid bound from any certificate. A proof rests on this, the marginals and the interval arithmetic."""
