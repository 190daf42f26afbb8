"""Marginals plus dependence: what the engineer states, and the joint law that follows."""
