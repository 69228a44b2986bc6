import pytest

from frontlab import FrontlabError
from frontlab.text import decode, read_text, spreadsheet_safe

WESTERN = "Größe;Preis (€);Fläche m²\nCafé;1;2\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_way_of_saving_gives_the_same_text(encoding, line_end):
    assert decode(WESTERN.replace("\n", line_end).encode(encoding)) == WESTERN


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("название;стоимость;дальность\nпервый вариант;1;2\nвторой вариант;3;4\n", "cp1251"),
        ("名前,価格,距離\n最初の設計です,1,2\n次の設計です,3,4\n", "cp932"),
    ],
)
def test_other_scripts_are_recognised(text, encoding):
    assert decode(text.encode(encoding)) == text


def test_a_stray_byte_does_not_spoil_the_rest():
    assert decode(WESTERN.encode() + b"\xe9") == WESTERN + "\ufffd"


def test_a_stated_encoding_wins():
    assert decode("čas".encode("cp1250"), "cp1250") == "čas"
    with pytest.raises(FrontlabError, match="Unknown encoding"):
        decode(b"a", "klingon")


def test_files_that_cannot_be_read_are_named(tmp_path):
    with pytest.raises(FrontlabError, match=r"Cannot read gone\.txt"):
        read_text(tmp_path / "gone.txt")
    (tmp_path / "long.txt").write_text("x" * 2001)
    with pytest.raises(FrontlabError, match="limit of 2 kB"):
        read_text(tmp_path / "long.txt", 2000)
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02")
    with pytest.raises(FrontlabError, match=r"picture\.png.*not"):
        read_text(tmp_path / "picture.png")


def test_formulas_become_text_and_numbers_stay_numbers():
    for formula in ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx"]:
        assert spreadsheet_safe(formula) == "'" + formula
    for harmless in ["-2.5", "+1e-3", "a=b", ""]:
        assert spreadsheet_safe(harmless) == harmless
