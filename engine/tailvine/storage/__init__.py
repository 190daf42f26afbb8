"""Study files and project files."""
