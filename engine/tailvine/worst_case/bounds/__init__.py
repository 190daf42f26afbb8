"""Bounds that no joint law keeping the groups can pass.

`optimiser` proposes a certificate and is not trusted. `checker` alone computes a bound from one.
"""
