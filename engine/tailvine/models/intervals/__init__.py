"""Interval arithmetic for the formula language: what a formula can be over a whole box of inputs."""
