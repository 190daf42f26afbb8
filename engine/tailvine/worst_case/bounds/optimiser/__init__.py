"""Finds the numbers that make a certificate tight. It works on tables and on a test of boxes."""
