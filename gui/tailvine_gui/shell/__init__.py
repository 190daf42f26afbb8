"""The main window, and what surrounds its pages: menus, navigator, run bar and file actions."""
