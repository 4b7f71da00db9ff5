"""The `etcore` command."""

import io
import os
import sys
from collections.abc import Sequence

from etcore.cli.arguments import parser
from etcore.errors import ERROR_PREFIX, InputError


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # an old terminal may lack a character
    try:
        if words[:1] == ["run"]:  # everything after it is Snakemake's
            from etcore.cli.run import run

            return run(words[1:])
        arguments = parser().parse_args(words)
        arguments.command(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"{ERROR_PREFIX}{error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # as into `head`; without this, Python complains again when it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return 0
