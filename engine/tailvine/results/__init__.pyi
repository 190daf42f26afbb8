from .searches import FoundVine as FoundVine, VineResult as VineResult
