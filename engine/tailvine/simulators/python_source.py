"""What can be learned of a Python model by reading it. Nothing here runs it."""

import ast
import re
import warnings
from collections.abc import Sequence

from tailvine.errors import InputError, quoted, suggest


def split_reference(reference: str) -> tuple[str, str]:
    file, _, function = reference.rpartition(":")
    if not (file and function.isidentifier()):
        raise InputError(f'python must be "file.py:function", not {quoted(reference)}.', "python")
    return file, function


def _tree(source: bytes, name: str) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    except SyntaxError as error:
        line = f", in {quoted(error.text.strip())}" if error.text else ""
        raise InputError(f"{name}, line {error.lineno}: {error.msg}{line}.", "python") from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError(f"{name} cannot be read as Python.", "python") from None


def parameters(source: bytes, name: str, function: str) -> tuple[list[str], list[str]] | None:
    """All that it takes by keyword, and those that it needs. None if it may take anything."""
    tree = _tree(source, name)
    defined = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    if (node := defined.get(function)) is None:
        if not re.search(rb"\b%b\b|import \*" % function.encode(), source):
            raise InputError(
                f"{name} has no function {quoted(function)}. {suggest(function, defined)}", "python"
            )
        return None
    if node.decorator_list or node.args.kwarg:
        return None
    plain, keywords = node.args.args, node.args.kwonlyargs
    needed = plain[: len(plain) - len(node.args.defaults)]
    needed += [
        own for own, default in zip(keywords, node.args.kw_defaults, strict=True) if default is None
    ]
    return [own.arg for own in (*plain, *keywords)], [own.arg for own in needed]


def functions_in(source: bytes) -> list[str]:
    try:
        body = _tree(source, "").body
    except InputError:
        return []
    return [node.name for node in body if isinstance(node, ast.FunctionDef) and node.name != "main"]


def inputs_taken(source: bytes, name: str, function: str, inputs: Sequence[str]) -> list[str]:
    if (found := parameters(source, name, function)) is None:
        return list(inputs)
    if missing := [own for own in found[1] if own not in inputs]:
        raise InputError(
            f"{function} needs {quoted(missing[0])}, which is not an input. Add it to the inputs, or "
            "give it a default.",
            "python",
        )
    return [own for own in inputs if own in found[0]]


def mentioned(source: bytes) -> tuple[list[str], list[str]]:
    """The first part of each module that it imports, and each text that could name a file."""
    try:
        nodes = list(ast.walk(_tree(source, "")))
    except InputError:
        return [], []
    modules = [own.name for node in nodes if isinstance(node, ast.Import) for own in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
    texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
    return [module.partition(".")[0] for module in modules], [t for t in texts if 0 < len(t) < 200]
