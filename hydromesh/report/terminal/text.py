"""Text that any console can print and none will obey, and numbers in words and figures."""

import math
import unicodedata
from collections.abc import Iterable, Mapping

from hydromesh.formatting import NONE, digits_apart, fixed
from hydromesh.shown_units import figure, shown_as

_DIGITS = {"°": 2, "kN·m": 2, "Pa": 1, "m²": 2, "m·rad": 4}
_SIDES = {0: "bow", 90: "starboard", 180: "stern", 270: "port"}
# Control codes, surrogates, line separators, and the marks that turn the direction of writing.
_UNSAFE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_TURNING = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")
_SPELLINGS = (
    '°| deg,×|x,·|*,≥|>=,≤|<=,≈|~,±|+/-,–|-,—|-,−|-,─|-,“|",”|",«|",»|",‘|\',’|\',√|sqrt,'
    "∫|int ,∇|V,½|1/2,→|->,ß|ss,ø|o,ł|l,α|alpha,β|beta,γ|gamma,δ|delta,ζ|zeta,η|eta,θ|theta,"
    "π|pi,ρ|rho,σ|sum,φ|phi,ψ|psi,а|a,б|b,в|v,г|h,ґ|g,д|d,е|e,є|ie,ж|zh,з|z,и|y,і|i,ї|i,й|i,"
    "к|k,л|l,м|m,н|n,о|o,п|p,р|r,с|s,т|t,у|u,ф|f,х|kh,ц|ts,ч|ch,ш|sh,щ|shch,ь|',ю|iu,я|ia,"
    "ё|e,ъ|',ы|y,э|e"
)
_PLAIN = {pair[0]: pair[2:] for pair in _SPELLINGS.split(",")}


def printable(text: str, encoding: str = "utf-8") -> str:
    """Control codes are spelt out, and what the encoding lacks is put in plain letters."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(_character(letter, encoding) for letter in text)


def _character(letter: str, encoding: str) -> str:
    escaped = letter.encode("unicode_escape").decode() if letter != "\\" else letter
    if letter in _TURNING or unicodedata.category(letter) in _UNSAFE_CATEGORIES:
        return escaped
    if letter.encode(encoding, "ignore").decode(encoding) == letter:
        return letter
    if plain := _PLAIN.get(letter.lower()):
        return plain.capitalize() if letter.isupper() else plain
    return unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or escaped


def apart(value: float | None, limit: float, digits: int) -> tuple[str, str]:
    """Both, with as many more digits as it takes to show that they differ."""
    digits = digits_apart(value, limit, digits)
    return fixed(value, digits), fixed(limit, digits)


def signed(value: float | None, digits: int = 3) -> str:
    """For a value whose sign decides: a little below zero never shows as zero."""
    return apart(value, 0, digits)[0] if value is not None and value < 0 else fixed(value, digits)


def percent(share: float | None) -> str:
    """A margin."""
    if share is None or not math.isfinite(share):
        return NONE
    return f"{'+' * (share > 0)}{signed(100 * share, 1 if abs(share) < 1 else 0)}%"


def unit_digits(unit: str) -> int:
    return _DIGITS.get(unit, 3)


def amount(value: float, unit: str) -> str:
    """A mass or a volume, which is never shown as zero."""
    return figure(value, unit)


def point_text(point: Iterable[float]) -> str:
    form = shown_as("m")
    return f"({', '.join(map(form.text, point))}) {form.unit}"


def size_text(size: Iterable[float]) -> str:
    unit, factor, _ = shown_as("m")
    return " × ".join(f"{value * factor:.5g}" for value in size) + f" {unit}"


def bearing_text(toward: float | None) -> str:
    if toward is None:
        return ""
    degrees = round(toward, 1) % 360
    return f"{degrees:g}° ({_SIDES[int(degrees)]})" if degrees in _SIDES else f"{degrees:g}°"


def wave_text(wave: Mapping[str, float]) -> str:
    """`wave` is as in the JSON."""
    height, length, crest = (figure(wave[it], "m", 2) for it in ("height_m", "length_m", "crest_m"))
    toward = bearing_text(wave["bearing_deg"])
    return f"{height} high, {length} long, toward {toward}, crest at {crest}"


def heel_text(heel: float) -> str:
    return _leaning(heel, "starboard down", "port down") or "none"


def trim_text(trim: float) -> str:
    return _leaning(trim, "bow down", "stern down") or "none"


def attitude_text(heel: float, trim: float) -> str:
    if heel_text(heel) == trim_text(trim):
        return "level"
    words = {"heel": heel_text(heel), "trim": trim_text(trim)}
    return ", ".join(f"no {key}" if it == "none" else f"{key} {it}" for key, it in words.items())


def _leaning(angle: float, positive: str, negative: str) -> str:
    if not round(angle, 2):
        return ""
    return f"{abs(angle):.2f}° {positive if angle > 0 else negative}"


def beside_limit(
    value: float | None, limit: float, unit: str, is_met: bool
) -> tuple[str, str, str]:
    """Both as they are shown, and their unit. A miss never looks equal to its limit."""
    form = shown_as(unit, unit_digits(unit), max(abs(value or 0), abs(limit)))
    if is_met or value is None:
        return form.text(value), form.text(limit), form.unit
    return *apart(value * form.factor, limit * form.factor, form.digits), form.unit
