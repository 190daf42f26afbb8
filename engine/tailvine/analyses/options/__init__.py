"""The options that several methods share."""
