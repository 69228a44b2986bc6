"""Lesson files: Markdown with a TOML header, and fenced blocks that name what to show."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count
from pathlib import Path

from frontlab.errors import FrontlabError
from frontlab.files import cannot
from frontlab.problem import Catalogue
from frontlab.problem.document import Document
from frontlab.text import decode, encoding_of, read_bytes
from frontlab.ui.learn.exhibits import EXHIBITS, Exhibit
from frontlab.ui.learn.prose import MARKDOWN
from frontlab.ui.learn.question import Question
from frontlab.ui.learn.settings import Settings

SHIPPED = Path(__file__).with_name("lessons")
_ICONS = Path(__file__).with_name("templates") / "icons"
_MOST_BYTES, _MOST_BLOCKS, _MOST_CASES = 100_000, 12, 6
_BLOCKS = ("exhibit", "question")
_HEADER = re.compile(
    r"(?P<before>\s*(\+\+\+|---))[^\S\n]*(?P<keys>\n.*?)^\s*?\2[^\S\n]*$", re.S | re.M
)
_SUFFIXES = (".md", ".markdown")


@dataclass(frozen=True)
class Block:
    kind: str
    text: str
    document: Document = field(compare=False)

    def build(self, catalogue: Catalogue) -> tuple[list[Exhibit], Question | None]:
        """A fresh exhibit for each case, and the question if it is one. Nothing is run."""
        labels = self._labels()
        own = Settings(self.document, self.document.data, catalogue)
        own.value("cases", {})
        question = Question.read(own, len(labels)) if self.kind == "question" else None
        kind = EXHIBITS[show := own.choice("show", EXHIBITS, "run")]
        own.require("show", show != "steps" or not question, "A question cannot be about steps.")
        cases = []
        for label in labels:
            settings = Settings(self.document, own.rest(), catalogue, label)
            cases.append(case := kind(settings))
            settings.claim_rest()
            case.peers = cases
            if question:
                own.choice("measure", case.measures)
        return cases, question

    def _labels(self) -> list[str]:
        cases = self.document.section("cases")
        with self.document.at("cases"):
            if len(cases) > _MOST_CASES:
                raise FrontlabError(f"A block takes at most {_MOST_CASES} cases.")
            if not all(label and isinstance(keys, dict) for label, keys in cases.items()):
                raise FrontlabError(
                    'Write each case as "Label" = { key = value }, and other keys above [cases].'
                )
        return list(cases) or [""]


@dataclass(frozen=True)
class Part:
    """Some Markdown, and the block that follows it."""

    prose: str
    block: Block | None = None


@dataclass(frozen=True)
class Lesson:
    #: What links call it: the file's name without a leading number.
    name: str
    title: str
    summary: str
    icon: str
    parts: Sequence[Part]


@dataclass
class Shelf:
    lessons: list[Lesson] = field(default_factory=list)
    #: One message for each file that cannot be used.
    complaints: list[str] = field(default_factory=list)


@cache
def shipped() -> tuple[Lesson, ...]:
    return tuple(read_lesson(path) for path in sorted(SHIPPED.glob("*.md")))


def read_folders(folders: Iterable[Path], catalogue: Catalogue) -> Shelf:
    """A teacher's lessons, with every set-up checked, in the order of their files' names."""
    shelf, taken = Shelf(), {lesson.name for lesson in shipped()}
    for path in _files(folders, shelf.complaints):
        try:
            lesson = read_lesson(path, catalogue)
        except FrontlabError as error:
            shelf.complaints.append(str(error))
            continue
        names = (lesson.name if n == 1 else f"{lesson.name}-{n}" for n in count(1))
        taken.add(name := next(name for name in names if name not in taken))
        shelf.lessons.append(replace(lesson, name=name))
    return shelf


def _files(folders: Iterable[Path], complaints: list[str]) -> Iterator[Path]:
    for folder in folders:
        try:
            paths = sorted(folder.iterdir(), key=_natural)
        except OSError as error:
            complaints.append(str(cannot("read", Path(folder.name), error)))
            continue
        for path in paths:
            is_aside = path.name.startswith((".", "_", "~")) or path.stem.lower() == "readme"
            if path.suffix.lower() in _SUFFIXES and not is_aside:
                yield path


def _natural(path: Path) -> str:
    """Puts lesson 2 before lesson 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), path.name.lower())


def read_lesson(path: Path, catalogue: Catalogue | None = None) -> Lesson:
    """With a catalogue, the blocks' set-ups are checked too. A mistake names file and line."""
    try:
        data = read_bytes(path, _MOST_BYTES)
    except FrontlabError as error:
        # Students see this, and have no need to know the server's folders.
        raise FrontlabError(str(error).replace(str(path), path.name)) from None
    try:
        lesson = _parse(re.sub(r"^\d+[-_. ]+(?=.)", "", path.stem), _unicode(data))
        for part in lesson.parts:
            if part.block and catalogue:
                part.block.build(catalogue)
    except FrontlabError as error:
        raise FrontlabError(f"{path.name}: {error}") from None
    return lesson


def _unicode(data: bytes) -> str:
    """A guessed code page could turn an ε into an å, in front of a whole class."""
    text = decode(data)
    if not encoding_of(data).startswith("utf") or "\ufffd" in text:
        raise FrontlabError("The file is not in UTF-8. Save it with that encoding.")
    return text


def _parse(name: str, text: str) -> Lesson:
    if not (header := _HEADER.match(text)):
        raise FrontlabError(
            'A lesson begins with a header: a line +++, a line title = "…", and a line +++.'
        )
    if re.match(r"\s*\w+:", header["keys"]):
        raise FrontlabError('The header is TOML, not YAML. Write title = "…".')
    document = _document(header["keys"], header["before"].count("\n"))
    settings = Settings(document, document.data, Catalogue())
    settings.value("version", 1)
    title, summary = settings.text("title"), settings.text("summary", "")
    settings.require("title", title, "The title is empty.")
    icon = settings.choice("icon", sorted(path.stem for path in _ICONS.glob("*.svg")), "front")
    settings.claim_rest()
    body = "\n" * header[0].count("\n") + text[header.end() :]
    parts = list(_parts(body))
    if sum(part.block is not None for part in parts) > _MOST_BLOCKS:
        raise FrontlabError(f"A lesson takes at most {_MOST_BLOCKS} exhibits and questions.")
    return Lesson(name, title, summary, icon, parts)


def _document(toml: str, lines_before: int) -> Document:
    """Padded, so that its lines are numbered as in the file."""
    return Document.parse("\n" * lines_before + toml)


def _parts(body: str) -> Iterator[Part]:
    lines, done = body.split("\n"), 0
    for token in MARKDOWN.parse(body):
        if token.type != "fence" or not token.map:
            continue
        (first, end), kind = token.map, token.info.strip().lower()
        if kind not in _BLOCKS:
            if kind != "toml" and re.search(r"(?m)^(show|ask) *=", token.content):
                raise FrontlabError(
                    f"Line {first + 1}: Open the block with ```exhibit or ```question."
                )
            continue
        if token.level:
            raise FrontlabError(f"Line {first + 1}: A block cannot stand inside a list or a quote.")
        if "```" in token.content or not lines[end - 1].strip().startswith(token.markup):
            raise FrontlabError(f"Line {first + 1}: This block is not closed by a line of ```.")
        block = Block(kind, token.content, _document(token.content, first + 1))
        yield Part("\n".join(lines[done:first]).strip(), block)
        done = end
    if rest := "\n".join(lines[done:]).strip():
        yield Part(rest)
