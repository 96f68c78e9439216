"""What all results share: plain data for JSON, and a table in a notebook."""

import dataclasses
import math
from collections.abc import Mapping
from html import escape
from typing import TYPE_CHECKING, Any

from hydromesh.errors import HydromeshError, InputError
from hydromesh.message import Doubt, doubts_in

if TYPE_CHECKING:
    import pandas


class Result:
    """Base of the frozen dataclasses that are results. A field with `repr=False` is not data."""

    @property
    def warnings(self) -> tuple[Doubt, ...]:
        """The doubts among its notes."""
        return doubts_in(getattr(self, "notes", ()))

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it. A value that does not exist is None, never NaN."""
        data = _fields(self)
        if "notes" in data:
            data["warnings"] = [doubt.to_dict() for doubt in self.warnings]
        return data

    def to_dataframe(self) -> "pandas.DataFrame":
        """Its main table, with the JSON's keys as columns. It needs the package pandas.

        Raises:
            HydromeshError: pandas is not installed.
            InputError: This result has no rows.

        Example:
            >>> design = hm.read_design("fixtures/worked_example/design.toml")
            >>> list(hm.gz_curve(design, heel="0:10:5").to_dataframe())
            ['heel_deg', 'gz_m', 'trim_deg', 'area_m_rad', 'stable']
        """
        try:
            import pandas
        except ImportError:
            raise HydromeshError("to_dataframe needs pandas: pip install pandas") from None
        return pandas.DataFrame(self._rows(self.to_dict()))

    def _rows(self, data: dict[str, Any]) -> list[dict[str, Any]]:
        for key in ("rows", "kg_rows", "checks", "parts", "places"):
            if key in data:
                return list(data[key])
        raise InputError(f"a {type(self).__name__} has no rows. Use to_dict.")

    def _repr_html_(self) -> str:
        return _html(self.to_dict())


def plain(value: Any) -> Any:
    """Only dicts, lists, strings, finite numbers, booleans and None."""
    if isinstance(value, Result):
        return value.to_dict()
    if dataclasses.is_dataclass(value):
        return _fields(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    return value[:] if isinstance(value, str) else value


def _fields(record: Any) -> dict[str, Any]:
    shown = [field.name for field in dataclasses.fields(record) if field.repr]
    return {name: plain(getattr(record, name)) for name in shown}


def _html(value: Any) -> str:
    if isinstance(value, dict):
        kept = {key: item for key, item in value.items() if item != []}
        return _table([f"<th>{escape(key)}</th><td>{_html(it)}</td>" for key, it in kept.items()])
    if isinstance(value, list) and value and isinstance(value[0], dict):
        if any(_holds_tables(item) for row in value for item in row.values()):
            return "".join(_html(row) for row in value)
        keys = [key for key in value[0] if not any(isinstance(row[key], dict) for row in value)]
        head = "".join(f"<th>{escape(key)}</th>" for key in keys)
        body = ["".join(f"<td>{_html(row[key])}</td>" for key in keys) for row in value]
        return _table([head, *body])
    if isinstance(value, list):
        return ("<br>" if value and isinstance(value[0], str) else ", ").join(map(_html, value))
    if isinstance(value, float):
        return f"{round(value, 4) + 0.0:.10g}"
    return "–" if value is None else escape(str(value))


def _holds_tables(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(item, dict) for item in value)


def _table(rows: list[str]) -> str:
    # The classes keep a notebook from reading a name like $x^$ as mathematics.
    cells = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table class="tex2jax_ignore mathjax_ignore">{cells}</table>'
