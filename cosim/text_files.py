"""Text from a file, in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import re
import unicodedata
from pathlib import Path

from cosim.errors import InputError

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_LATIN_CODE_PAGES = ("cp1252", "cp1250")
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gbk", "cp950"]
# Detection is little better than chance on fewer bytes than this.
_BYTES_TO_DETECT = 60
_SIGNS_IN_LATIN_TEXT = "\xa0°€£§©®±·×–—‘’‚“”„«»…•´²½"


def read_bytes(path: Path) -> bytes:
    """The content of a file, or a message that says why it cannot be had."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def read_text(path: Path, encoding: str | None = None, notes: list[str] | None = None) -> str:
    """Read a text file; see `decode`."""
    return decode(read_bytes(path), str(path), encoding, notes)


def decode(
    content: bytes, source: str, encoding: str | None = None, notes: list[str] | None = None
) -> str:
    """Text with composed accents and plain line ends.

    `encoding` applies to content that is not Unicode. Without it, the code page is inferred and
    that is said in `notes`; content that gives too little to go on is refused.
    """
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    unicode_encoding = marked or _unmarked_utf16(content) or "utf-8"
    try:
        text = content.decode(unicode_encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        code_page = None if unicode_encoding != "utf-8" else encoding or _infer_code_page(content)
        text = _decoded_or_empty(content, code_page) if code_page else ""
        if not text:
            raise InputError(
                f"{source}, line {line}: the encoding of this text cannot be told. "
                "Save the file as UTF-8 (in Excel: CSV UTF-8)."
            ) from None
        if notes is not None and not encoding:
            example = text.split("\n")[line - 1].strip()[:60]
            notes.append(
                f"{source} is not UTF-8 and was read as {code_page}. "
                f"If line {line} should not read '{example}', save the file as UTF-8."
            )
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:400]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 3:
            return name
    return None


def _decoded_or_empty(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return ""


def _infer_code_page(content: bytes) -> str | None:
    if re.search(r"[A-Za-z][À-ſ]|[À-ſ][A-Za-z]", content.decode("utf-8", "replace")):
        return None  # partly UTF-8, so every code page would garble some of it
    for code_page in _LATIN_CODE_PAGES:
        if _looks_latin(_decoded_or_empty(content, code_page)):
            return code_page
    foreign_words = re.findall(rb"[\x80-\xff][\x40-\xff ]*", content)
    sample = b" ".join(dict.fromkeys(foreign_words))
    if len(sample) < _BYTES_TO_DETECT:
        return None
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best and best.coherence > 0 else None


def _looks_latin(text: str) -> bool:
    """Latin scripts have accented letters here and there; other scripts give runs of them."""
    signs = {sign for sign in set(text) if not sign.isascii() and not sign.isalpha()}
    return (
        bool(text)
        and signs <= {*_SIGNS_IN_LATIN_TEXT, "³"}
        and not re.search(r"[^\x00-\x7f\xa0]{4}|³[a-z]|[a-z]{2}³|[ƒˆ]", text)
    )
