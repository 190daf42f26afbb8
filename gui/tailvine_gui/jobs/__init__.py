"""Work that runs beside the window: analyses, fits and previews."""
