"""Every rule set, under the name of its table. A new one needs a line in `Rules`."""

from pydantic import Field

from hydromesh.design.schema.document import DesignSpec
from hydromesh.design.schema.rules import RulesSpec
from hydromesh.rules.codes.eu.equipment import EuEquipment
from hydromesh.rules.codes.eu.passenger import EuPassenger
from hydromesh.rules.codes.imo.checks import Imo
from hydromesh.rules.codes.imo.pontoon import ImoPontoon
from hydromesh.rules.codes.netherlands import Netherlands
from hydromesh.rules.codes.ukraine.checks import Ukraine
from hydromesh.rules.codes.ukraine.heeled import heeled_checks
from hydromesh.rules.codes.us.deck_barge import UsDeckBarge
from hydromesh.rules.codes.us.pontoon import UsPontoon
from hydromesh.rules.codes.us.pontoon_test import UsPontoonTest
from hydromesh.rules.codes.us.small_vessel import UsSmallVessel

# The keys of `[claimed]` on wind and crowd are figures of these checks.
claimable_checks = heeled_checks


class Rules(RulesSpec):
    ukraine: Ukraine | None = None
    netherlands: Netherlands | None = None
    imo: Imo | None = None
    imo_pontoon: ImoPontoon | None = None
    eu_passenger: EuPassenger | None = None
    eu_equipment: EuEquipment | None = None
    us_pontoon: UsPontoon | None = None
    us_pontoon_test: UsPontoonTest | None = None
    us_small_vessel: UsSmallVessel | None = None
    us_deck_barge: UsDeckBarge | None = None


class DesignFile(DesignSpec):
    rules: Rules = Field(default_factory=Rules)
