"""Draws a report, in a process of its own."""
