"""Printing on streams that do not take every character."""

import sys
from io import TextIOWrapper


def speak_unicode() -> None:
    """Print ? for a sign such as ε where the stream lacks it, as a pipe on Windows does."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="replace")
