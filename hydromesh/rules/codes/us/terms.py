"""What the rules of 46 CFR share."""

from typing import Annotated

from hydromesh.design.schema.fields import choice
from hydromesh.message import Message

FOOT = 0.3048  # m
PERSON = 185 * 0.45359237e-3  # t
# Protected: most rivers, harbours and lakes. Partially so: within 20 nautical miles of refuge.
Waters = Annotated[str, choice("protected", "partially protected", "exposed")]

BENCHMARK = Message(
    "The US rules are for inspected passenger vessels. For a moored house they are a benchmark."
)


def section(number: str) -> Message:
    return Message("46 CFR {section}", section=number)
