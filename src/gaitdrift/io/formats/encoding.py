"""Tell a text file's encoding."""

import codecs
import re
from pathlib import Path

from gaitdrift.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CHUNK_BYTES = 2**20
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gb18030", "cp950"]


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Read a stray byte as Windows does: a UTF-8 file gets them when another program adds to it."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


PADDING = r"(?<=[,;\t])\0+|(?<![\0\r\n])\0+(?=[,;\t\r\n])"  # devices fill the fields of a header with zeros
STRAY_BYTES = "gaitdrift.western"
codecs.register_error(STRAY_BYTES, _as_western)


def _code_page(raw: bytes) -> str:
    """Western European, unless whole words are beyond ASCII: statistics cannot tell Latin code pages on a few names."""
    as_utf8 = raw.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 3 * as_utf8.count("\ufffd"):
        return "utf-8"  # with a stray byte
    if re.search(rb"(?:[\x82\x83][\x40-\xf1]){2}", raw):  # kana
        return "cp932"
    if not re.search(rb"[\x80-\xff]{4}", raw):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", raw)[:2000])
    best = from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def encoding_of(path: Path, declared: str | None) -> tuple[str, bool]:
    """The encoding, and whether it is a guess. A byte-order mark outranks the study file."""
    with path.open("rb") as file:
        chunk = file.read(_CHUNK_BYTES)
        if marked := next((name for mark, name in _MARKS.items() if chunk.startswith(mark)), None):
            return marked, False
        even, odd = chunk[0:2000:2], chunk[1:2000:2]
        for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
            if zeros.count(0) > 0.7 * len(zeros) and others.count(0) < 0.05 * len(others):
                return name, False
        if re.search(rb"[\x00-\x08\x0e-\x19]", re.sub(PADDING.encode(), b"", chunk[:20_000])[:4000]):
            raise InputError(f"{path}: not text, nor any other format listed in docs/formats.md. Export it as CSV.")
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while chunk:
                decoder.decode(chunk)
                chunk = file.read(_CHUNK_BYTES)
        except UnicodeDecodeError:
            if not declared:
                return _code_page(chunk), True
            try:
                b"ok".decode(declared, errors="replace")
            except LookupError:
                raise InputError(f'{path}: encoding: "{declared}" is unknown. Give one such as cp1250.') from None
            return declared, False
    return "utf-8", False
