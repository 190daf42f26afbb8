"""Sentences, tables and plots that the presentations of several methods share."""
