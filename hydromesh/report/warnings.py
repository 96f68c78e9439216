"""The notes that put a verdict in doubt, so that they can be shown beside it."""

import re

from hydromesh.message import Message
from hydromesh.rules.verdict import Verdict

_MOST = 6
_DOUBT = re.compile(r"^Warning|Check (the|its) units|unsafe side|^Wind and crowd together")


def warnings_of(verdict: Verdict) -> list[str]:
    found = [it for it in dict.fromkeys([*verdict.notes, *verdict.design.notes]) if _warns(it)]
    if len(found) > _MOST:
        found[_MOST:] = [
            Message("More warnings among the notes: {count}.", count=len(found[_MOST:]))
        ]
    return found


def _warns(note: object) -> bool:
    """By the template, so that a user's name for something cannot make a warning."""
    if not isinstance(note, Message):
        return False
    return bool(_DOUBT.search(note.template)) or any(map(_warns, note.values.values()))
