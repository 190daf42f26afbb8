"""The open project: its document, drafts, recovery copies, preferences and trust."""
