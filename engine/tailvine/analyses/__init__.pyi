from .fields import Choices as Choices, InputNames as InputNames
from .registry import DEFAULT_METHOD as DEFAULT_METHOD, METHODS as METHODS
