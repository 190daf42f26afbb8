"""Fills in the templates. Every value is escaped, so users' text stays text."""

from importlib import resources
from typing import Any


def rendered(name: str, **values: Any) -> str:
    from jinja2 import Environment, FunctionLoader, StrictUndefined

    folder = resources.files("tailvine_resources") / "templates"
    loader = FunctionLoader(lambda own: (folder / own).read_text("utf-8"))
    environment = Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(f"{name}.html").render(values)
