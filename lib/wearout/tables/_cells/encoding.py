"""Text in any encoding, as UTF-8."""

import codecs
import re
from collections.abc import Callable

from ..._errors import InputError
from ..._text import listed
from .words import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("windows-1252", "windows-1256", "windows-1251", "gb18030", "cp932", "cp949")
_SAMPLE_BYTES = 100_000


def as_utf8(
    content: bytes, encoding: str, recognised: Callable[[list[str]], int], notes: list[str]
) -> tuple[bytes, str]:
    """The text, and a complaint to make if its names are needed and could not be decoded."""
    encoding, doubt = encoding or _evident(content), ""
    try:
        content = content.decode(encoding or "utf-8").encode()
    except (LookupError, ValueError) as error:
        if encoding:
            known = not isinstance(error, LookupError)
            raise InputError(
                (f"the text is not valid {encoding}" if known else "the encoding is unknown")
                + ". Name another with a reading option such as encoding=windows-1252"
            ) from None
        content, doubt = _legacy(content, recognised, notes)
    content = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    start = content[:4000]
    if len(re.findall(rb"[\0-\x08\x0e-\x1a]", start)) > 2 + len(start) / 50:
        raise InputError(
            "this is neither text nor an xlsx workbook. Save it as CSV or xlsx, or add a "
            "reading option such as encoding=utf-16-le"
        )
    return content.replace(b"\0", b" "), doubt


def _evident(content: bytes) -> str:
    """The encoding that a byte-order mark declares, or that UTF-16's zero bytes betray."""
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    start = content[:400].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(start) // 8 + 1:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _legacy(
    content: bytes, recognised: Callable[[list[str]], int], notes: list[str]
) -> tuple[bytes, str]:
    """Digits are the same in every code page, so a wrong choice can garble only names."""
    first = re.search(rb"[\x80-\xff]", content)
    sample = content[first.start() if first else 0 :][:_SAMPLE_BYTES]
    text = sample.decode(errors="replace")
    mostly_valid = len(re.findall("[^\0-\x7f]", text)) >= 4 * text.count("\ufffd")
    if mostly_valid or sample.startswith(codecs.BOM_UTF8):
        notes.append("The text is UTF-8 but for some bytes, which are shown as codes.")
        return content.decode(errors="backslashreplace").encode(), ""

    def names_known(page: str) -> int:
        lines = content[:4000].decode(page, "replace").splitlines()
        return max(recognised(re.split(r"[,;\t|]", line)) for line in lines)

    page, doubt = max(_CODE_PAGES, key=names_known), ""
    notes.append(
        f"The text is not UTF-8 and was read as {page}. If names look wrong, add a reading "
        "option such as encoding=windows-1250."
    )
    # Western languages put accented letters among plain ones; other scripts fill whole words,
    # or use bytes that Western text has no use for.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    whole_words = sum(map(len, runs)) > 2 * len(runs)
    if page == _CODE_PAGES[0] and (
        whole_words or re.search(rb"[\x81\x83\x8d\x8f\x90]", sample)
    ):
        word = re.split(rb"[\0-\x3f]", sample)[0][:12]
        choices = (f"encoding={p} for {quoted(word.decode(p, 'ignore'))}" for p in _CODE_PAGES)
        doubt = (
            "the names are in a code page that the file does not declare. Save it as UTF-8, or "
            f"add the reading option {listed(choices, joint='or')}"
        )
    return content.decode(page, "backslashreplace").encode(), doubt
