from .context import Cancel as Cancel, Stopped as Stopped
