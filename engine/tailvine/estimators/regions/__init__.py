"""Where a model fails, judged by the sign of its margin, which no choice of units changes."""
