"""Reads tables as people save them, and says what it guessed and what it left out."""
