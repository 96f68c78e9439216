"""The list of rule sets, for the terminal."""

from hydromesh.report.terminal.page import GOOD, WARNING, Page
from hydromesh.rules.codes.listing import RuleKey, RuleSets


def show_rule_sets(page: Page, found: RuleSets) -> None:
    for row in found.rows:
        page.heading(f"[rules.{row.name}]  {row.title}{' (chosen)' * row.chosen}")
        page.facts([("For", row.scope), ("Keys", "; ".join(map(_key, row.keys)))])
        if row.in_scope:
            page.line("In scope.", GOOD)
        elif row.in_scope is not None:
            page.line("Out of scope:", WARNING)
            page.bullets(row.out_of_scope)


def _key(key: RuleKey) -> str:
    choices = " = " + " | ".join(f'"{it}"' for it in key.choices) if key.choices else ""
    default = str(key.default).lower() if isinstance(key.default, bool) else key.default
    return (
        key.name
        + choices
        + (" (required)" if key.required else f" ({default})" * (default is not None))
    )
