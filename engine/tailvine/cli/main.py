"""The entry point: exit status 0 when done, 1 when an analysis did not finish, 2 for bad input."""

import io
import os
import sys
from collections.abc import Sequence

from tailvine.errors import InputError
from tailvine.log import LOG, log_file, start_log


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A console in a legacy code page must not turn the name of an input into a crash.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        # This loads the engine, which takes long enough for a Ctrl+C to arrive.
        from tailvine.cli.arguments import build_parser

        arguments = build_parser().parse_args(argv)
        start_log("tailvine")
        status: int = arguments.command(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"tailvine: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("tailvine: Interrupted.", file=sys.stderr)
        return 1
    except MemoryError:
        print(
            "tailvine: The memory ran out. Use fewer workers or a smaller sample.", file=sys.stderr
        )
        return 1
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        LOG.exception("Unexpected error")
        print(
            f"tailvine: An unexpected error ended this: {error!r:.300}. The details are in {log_file()}.",
            file=sys.stderr,
        )
        return 1
    return status
