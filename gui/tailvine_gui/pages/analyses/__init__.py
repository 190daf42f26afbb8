"""The Analyses step."""
