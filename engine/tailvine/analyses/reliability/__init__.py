"""Failure probabilities and moments under one joint law."""
