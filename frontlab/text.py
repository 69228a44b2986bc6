"""Text as people's programs save it, and text that must stay text in a spreadsheet."""

import codecs
import re
from pathlib import Path

from frontlab.errors import FrontlabError
from frontlab.files import cannot

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1259)), "cp932", "gb18030", "euc_kr", "cp950"]
# What other scripts look like when read as Western: heaps of accents, or a sign inside a word.
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[a-z][£¥³¹¼¾¿¯][a-z]|[\x80-\x9f]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def encoding_of(data: bytes) -> str:
    """The encoding that `data` marks or shows. A name other than "utf-…" is a best guess."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if abs(even - odd) > min(len(data), 4000) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:100_000]
    as_utf8 = sample.decode("utf-8", errors="replace")
    damaged = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) > 3 * damaged:
        return "utf-8"  # A stray byte, as when two files are joined.
    # Statistics cannot tell code pages apart by a few accents, so the commonest wins if it fits.
    western = sample.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "latin-1"


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text of a file, without a byte-order mark and with "\\n" for every line end."""
    errors = "strict" if encoding else "replace"
    encoding = encoding or encoding_of(data)
    try:
        text = data.decode(encoding, errors)
    except LookupError:
        raise FrontlabError(f"Unknown encoding {encoding!r}. Try utf-8 or cp1252.") from None
    except UnicodeError:
        raise FrontlabError(f"The file is not valid {encoding} text. Save it as UTF-8.") from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _CONTROL.search(text, 0, 10_000):
        raise FrontlabError("The file is not text.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def size_in_words(size: int) -> str:
    return f"{size / 1e6:.3g} MB" if size >= 1_000_000 else f"{size / 1e3:.3g} kB"


def read_bytes(path: str | Path, max_bytes: int) -> bytes:
    """A file's content, unless it is longer than `max_bytes`."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise cannot("read", path, error) from error
    if len(data) > max_bytes:
        raise FrontlabError(f"{path.name} is larger than the limit of {size_in_words(max_bytes)}.")
    return data


def read_text(path: str | Path, max_bytes: int = 1_000_000) -> str:
    """A text file's content, decoded by `decode`."""
    data = read_bytes(path, max_bytes)
    try:
        return decode(data)
    except FrontlabError as error:
        raise FrontlabError(f"Cannot read {Path(path).name}. {error}") from None


def spreadsheet_safe(text: str) -> str:
    """A CSV cell that a spreadsheet shows as text and never runs as a formula."""
    could_run = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if could_run and not _NUMBER.fullmatch(text) else text
