from .fields import (
    Choices as Choices,
    InputNames as InputNames,
    required_probability as required_probability,
)
from .registry import DEFAULT_METHOD as DEFAULT_METHOD, METHODS as METHODS
