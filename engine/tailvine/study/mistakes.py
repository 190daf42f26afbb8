"""Mistakes in a study: where each is, and a sentence that says how to mend it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from tailvine.errors import InputError, quoted, suggest
from tailvine.wording import plain

Model = TypeVar("Model", bound=BaseModel)

_MOST_SHOWN = 5
_PHRASES = {
    "float_type": "must be a number such as 1.5 or 2e6",
    "float_parsing": "must be a number such as 1.5 or 2e6",
    "finite_number": "must be a finite number",
    "int_type": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_parsing_size": "must be a smaller whole number",
    "int_from_float": "must be a whole number",
    "string_type": "must be text in quotes",
    "dict_type": 'must be a table, as in {{ a = "b" }}',
    "model_type": 'must be a table, as in {{ a = "b" }}',
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "tuple_type": "must be a list in square brackets",
    "greater_than": "must be above {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be below {lt}",
    "less_than_equal": "must be at most {le}",
    "literal_error": "must be {expected}",
}
_WITHOUT_VALUE = {
    "too_long": "may have at most {max_length} entries",
    "too_short": "needs {min_length} or more entries",
    "string_too_long": "may have at most {max_length} characters",
    "string_too_short": "must not be empty",
    "list_type": "must be a list of tables, each under a heading in double brackets",
    "value_error": "{error}",
}


class Mistake(NamedTuple):
    # "study", "model", "limit", "inputs", "counts", "groups", "pairs", "correlations" or "analyses"
    section: str
    entry: int | None
    key: str | None
    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class StudyError(InputError):
    def __init__(self, mistakes: Sequence[Mistake]) -> None:
        lines = [str(mistake) for mistake in mistakes[:_MOST_SHOWN]]
        if len(mistakes) > _MOST_SHOWN:
            lines.append(f"… and {len(mistakes) - _MOST_SHOWN} more.")
        super().__init__("\n".join(lines))


class Mistakes(list[Mistake]):
    @contextmanager
    def at(self, section: str, place: str, entry: int | None = None) -> Iterator[None]:
        """Records an InputError raised inside, and carries on after the block."""
        try:
            yield
        except InputError as error:
            self.append(Mistake(section, entry, error.key, place, str(error)))


def validated(table: type[Model], data: Any, also_known: Sequence[str] = ()) -> Model:
    """Raises the first thing wrong as an InputError in our own words."""
    if not isinstance(data, Mapping):
        raise InputError(f"This must be a table of keys and values, not {quoted(data)}.")
    try:
        return table.model_validate(data)
    except ValidationError as caught:
        # A misspelt key is usually also the missing one, and the more helpful to name.
        error = min(caught.errors(), key=lambda error: error["type"] != "extra_forbidden")
    key, kind = str(error["loc"][0]) if error["loc"] else "", error["type"]
    inner = error["loc"][-1] if len(error["loc"]) > 1 else None
    is_out_of_range = kind.startswith(("greater_than", "less_than"))
    if isinstance(inner, str) and not is_out_of_range:
        what = {"extra_forbidden": "is not a key", "missing": "is missing"}.get(
            kind, "is not valid"
        )
        raise InputError(f"In {key}, {quoted(inner)} {what}. Correct it.", key)
    if kind == "extra_forbidden":
        known = [*(field.alias or name for name, field in table.model_fields.items()), *also_known]
        raise InputError(f"There is no key {quoted(key)}. {suggest(key, known)}", key)
    if kind == "missing":
        if len(error["loc"]) > 1:
            raise InputError(f"{key} needs two entries, as in [a, b].", key)
        for other in data.keys() - table.model_fields.keys():
            if suggest(other, [key]).endswith("?"):
                raise InputError(
                    f"There is no key {quoted(other)}. Did you mean {quoted(key)}?", key
                )
        raise InputError(
            f"{key} is missing. {table.model_fields[key].description or 'Add it.'}", key
        )
    limits = {
        name: f"{value:,}"
        if isinstance(value, int)
        else plain(value, 13)
        if isinstance(value, float)
        else value
        for name, value in error.get("ctx", {}).items()
    }
    if kind == "too_long" and limits.get("actual_length"):
        sentence = (
            f"{key} {_WITHOUT_VALUE[kind].format(**limits)}, not {limits['actual_length']}. "
            "Remove some."
        )
    elif kind in _WITHOUT_VALUE:
        sentence = f"{key} {_WITHOUT_VALUE[kind].format(**limits)}"
    else:
        named = f"In {key}, {inner}" if isinstance(inner, str) else key
        sentence = f"{named} {_PHRASES.get(kind, 'must be valid').format(**limits)}, not {quoted(error['input'])}"
    raise InputError(sentence if sentence.endswith((".", "?")) else sentence + ".", key)
