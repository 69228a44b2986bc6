"""The error for a user's mistake, and help in wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class FrontlabError(Exception):
    """A mistake that the user can put right. The message names the cause."""


def nearest(name: str, valid: Iterable[str]) -> str | None:
    """The valid name that `name` most likely stands for, if any is close."""
    by_lower_case = {candidate.lower(): candidate for candidate in valid}
    matches = get_close_matches(name.lower()[:100], by_lower_case, n=1, cutoff=0.5)
    return by_lower_case[matches[0]] if matches else None


def unknown(what: str, name: object, valid: Iterable[str]) -> FrontlabError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = list(valid)
    message = f"Unknown {what} {str(name)[:100]!r}."
    if match := nearest(str(name), names):
        return FrontlabError(f"{message} Did you mean {match!r}?")
    if 0 < len(names) <= 30:
        return FrontlabError(f"{message} Choose from: {', '.join(names)}.")
    return FrontlabError(message)
