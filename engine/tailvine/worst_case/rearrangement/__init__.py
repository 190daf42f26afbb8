"""The worst case over all joint laws with the given marginals."""
