"""For each type of result: its sentence, tables and plots. Every file here is loaded."""
