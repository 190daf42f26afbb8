"""Models: from the values of the inputs to the output."""
