"""The `tailvine` command."""
