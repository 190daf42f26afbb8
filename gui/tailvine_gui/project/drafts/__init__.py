"""A draft is the data of a study, perhaps unfinished. These edits change one in place."""
