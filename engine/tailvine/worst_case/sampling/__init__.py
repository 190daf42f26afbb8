"""How a search compares very many vines on few runs, and measures those that it reports."""
