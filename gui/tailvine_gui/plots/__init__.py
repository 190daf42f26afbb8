"""The plots, all drawn with pyqtgraph."""
