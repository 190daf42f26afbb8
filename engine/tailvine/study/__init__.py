"""The frozen, validated description of a problem, and the one call that runs it."""
