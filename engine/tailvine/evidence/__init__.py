"""What shows an auditor that the numbers are right: replaying a project, and the reference cases."""
