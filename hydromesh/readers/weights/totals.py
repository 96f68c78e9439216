"""Tell the totals in a weights table from its items, and check them."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats, Point
from hydromesh.message import Doubt, Message
from hydromesh.readers.tables.headings import split_words
from hydromesh.readers.tables.sheet import first_few, quoted

_TOTAL = (
    r"(sub|grand)?totals?|sum|(zwischen|gesamt)?summe|(ins)?gesamt|gesamt(gewicht|masse)"
    r"|σ|разом|[ву]сього|всего|итого?|підсумок|подытог|сумм?а"
)
_WITH_TOTAL = r"sub|grand|mass|weights?|all|of|масс?а|вага|вес|загальн\w+|общ\w+|t|kg|т|кг"
# Names of sums that may as well be items, as when the lightship is known only as a whole.
_SUMMARY = r"lightship|lightweight|deadweight|displacement|водотоннажність|водоизмещение|дедвейт"
_NAMES_TOTAL = re.compile(rf"∑|\b({_TOTAL}|{_SUMMARY})\b")
_NEAREST_BREAKS = 30

Spread = tuple[tuple[float, float] | None, tuple[float, float] | None]


@dataclass(frozen=True, slots=True)
class Entry:
    """A row with a mass: an item or a total."""

    number: int
    label: str
    mass: float
    at: Point | None  # only a total may be without
    group: str | None
    spread: Spread = (None, None)


def names_total(label: str) -> bool:
    """Whether a row with this label could be a total: "Hull total", but also "Total station"."""
    return bool(_NAMES_TOTAL.search(label.casefold()))


def is_plain_total(label: str) -> bool:
    """Whether the label says "total" and nothing else."""
    if not names_total(label):
        return False
    words = [word for word in split_words(label) if not re.fullmatch(_WITH_TOTAL, word)]
    return len(words) == 1 and bool(re.fullmatch(_TOTAL, words[0]))


class _RunningTotals:
    """Running sums of the items, and the places where a section of them may start or end."""

    def __init__(self, step: float) -> None:
        self.step = step
        self.items: list[Entry] = []
        self.running = [np.zeros(4)]  # mass and moments
        self.breaks = [0]
        self.groups: dict[str | None, tuple[int, Floats]] = {}

    def add(self, entry: Entry) -> None:
        sums = entry.mass * np.array([1, *(entry.at or ())])
        count, so_far = self.groups.get(entry.group, (0, np.zeros(4)))
        self.groups[entry.group] = count + 1, so_far + sums
        self.items.append(entry)
        self.running.append(self.running[-1] + sums)

    def mark_break(self) -> None:
        if self.breaks[-1] != len(self.items):
            self.breaks.append(len(self.items))

    def sections(self, entry: Entry, position: int) -> list[tuple[int, Floats]]:
        """The count and sums of each set of items that a total at `position` could stand for."""
        middle, end = bisect_left(self.breaks, position), len(self.items)
        near = self.breaks[max(middle - _NEAREST_BREAKS, 0) : middle + _NEAREST_BREAKS]
        spans = [(0, end), *(sorted((position, other)) for other in (0, *near, end))]
        found = [(b - a, self.running[b] - self.running[a]) for a, b in spans if b > a]
        named = [entry.group, *split_words(entry.label), *entry.label.split()]
        return found + [self.groups[name] for name in named if name and name in self.groups]

    def agrees(self, mass: float, count: int, total: float) -> bool:
        """Within the rounding of the figures as they were printed."""
        rounding = min(self.step * (count + 1) / 2, 0.05 * abs(total))
        return abs(mass - total) <= max(rounding, 1e-3 * abs(total))


def without_totals(entries: Sequence[Entry], place: str) -> tuple[list[Entry], list[str]]:
    sums = _RunningTotals(_last_digit(np.array([entry.mass for entry in entries])))
    totals: list[tuple[Entry, int]] = []
    named_like_totals: list[Entry] = []
    for before, entry in zip([None, *entries], entries, strict=False):
        if before and (entry.number > before.number + 1 or entry.group != before.group):
            sums.mark_break()
        unnamed = not entry.label and bool(sums.items and sums.items[-1].label)
        suspect = entry.at is None or unnamed or names_total(entry.label)
        sure = suspect and (entry.at is None or is_plain_total(entry.label))
        if sure or (suspect and _acts_as_total(entry, sums, place)):
            sums.mark_break()
            totals.append((entry, len(sums.items)))
        else:
            sums.add(entry)
            named_like_totals += [entry] if suspect and entry.label else []
    for entry, position in totals:
        _check_total(entry, position, sums, place)
    notes: list[str] = []
    if totals:
        notes.append(
            Message(
                "{place}: totals agree with their items and were not counted again: rows {rows}.",
                place=place,
                rows=first_few(entry.number for entry, _ in totals),
            )
        )
    if doubtful := named_like_totals + _unnamed_totals(sums, place):
        doubt = Message(
            "{place}: these rows look like totals but were counted as items: {rows}. "
            "Delete a total; rename an item, or move it to another row.",
            place=place,
            rows=first_few(f"{entry.number} {quoted(entry.label)}" for entry in doubtful),
        )
        # A lightship that is known only as a whole is an item, and as a rule the first.
        sure = all(entry is sums.items[0] for entry in doubtful)
        notes.append(doubt if sure else Doubt("total_as_item", doubt, blocking=True))
    return sums.items, notes


def _last_digit(masses: Floats) -> float:
    """The place value to which the masses seem rounded, in tonnes."""
    steps = (10.0**-power for power in range(7))
    return next((s for s in steps if np.allclose(masses / s, np.round(masses / s), 0, 1e-6)), 0.0)


def _acts_as_total(entry: Entry, sums: _RunningTotals, place: str) -> bool:
    """Whether a row that has a position also has the mass and centre of the items before it."""
    near_miss = None
    for count, (mass, *moments) in sums.sections(entry, len(sums.items)):
        if not mass or (count < 2 and not entry.label):
            continue
        centre = np.array(moments) / mass
        same_mass = sums.agrees(entry.mass, count, mass)
        offset = np.abs(centre - entry.at).max()
        if same_mass and offset < 0.051:
            return True
        if count > 1 and (same_mass or (offset < 0.5 and abs(entry.mass / mass - 1) < 0.2)):
            near_miss = mass
    if near_miss is None or not entry.label:
        return False
    raise InputError(
        f"{place}, row {entry.number}: {quoted(entry.label)} may be a total, but its mass "
        f"({entry.mass:g} t) and centre are not quite those of the items above ({near_miss:g} t). "
        "If it is a total, correct or delete it; if it is an item, rename it."
    )


def _check_total(entry: Entry, position: int, sums: _RunningTotals, place: str) -> None:
    sections = [(count, float(total[0])) for count, total in sums.sections(entry, position)]
    if any(sums.agrees(entry.mass, count, mass) for count, mass in sections or [(0, 0.0)]):
        return
    nearest = min((mass for _, mass in sections), key=lambda m: abs(m - entry.mass), default=0)
    raise InputError(
        f"{place}, row {entry.number}: the total {quoted(entry.label)} is {entry.mass:g} t, but "
        f"the items add up to {nearest:g} t. Correct the total or the items. If the row is an "
        "item, give it another name and its x, y and z."
    )


def _unnamed_totals(sums: _RunningTotals, place: str) -> list[Entry]:
    """Items with the mass and the centre of the rows just before them, or just after."""
    found = []
    for items in (sums.items, sums.items[::-1]) if len(sums.items) > 2 else ():
        mass, at = np.array([item.mass for item in items]), np.array([item.at for item in items])
        running = np.cumsum(np.c_[mass, mass[:, None] * at], axis=0)
        rising = np.maximum.accumulate(running[:, 0])
        last = np.searchsorted(rising, running[:, 0] + 0.999 * mass).clip(max=len(items) - 1)
        run, count = running[last] - running, last - np.arange(len(items))
        same = (count > 1) & (mass > 0) & (np.abs(run[:, 0] - mass) <= 1e-3 * mass)
        same &= np.abs(run[:, 1:] - run[:, :1] * at).max(axis=1) <= 0.0051 * mass
        for index in np.flatnonzero(same):
            entry, parts = items[index], at[index + 1 : last[index] + 1]
            # A few parts, or parts on one level, may be centred on a real item by design.
            if len(parts) > 2 and np.ptp(parts[:, 2]) > 0.05:
                raise InputError(
                    f"{place}, row {entry.number}: {quoted(entry.label)} has the mass and the "
                    f"centre of the {len(parts)} rows next to it. If it is their total, delete "
                    'it or name it "Total"; if it is an item, move it to another row.'
                )
            found.append(entry)
    return found
