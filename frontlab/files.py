"""Writing files safely, and finding the ones that ship with the package."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from frontlab.errors import FrontlabError


def bundled(folder: str) -> Path:
    """`apps` or `problems`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def cannot(action: str, path: Path, error: OSError) -> FrontlabError:
    return FrontlabError(f"Cannot {action} {path.name}: {error.strerror or error}.")


@contextmanager
def replacing(path: str | Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is written whole."""
    path = Path(path)
    temporary = path.parent / f".{path.name}.{secrets.token_hex(4)}.tmp"
    try:
        with temporary.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise cannot("save", path, error) from error
    finally:
        if temporary.exists():
            temporary.unlink()
