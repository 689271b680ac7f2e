"""Find which pump a row of the register's sheet speaks of, when it gives a pump's rules."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from irrigation.spreadsheets.messages import Message, findings, gettext_noop
from irrigation.spreadsheets.records import Record
from irrigation.spreadsheets.sector_names import SectorNames
from irrigation.spreadsheets.sheet import Sheet

Key = tuple[str, str]  # a property's name and a sector's or a pump's, without case


class RegisteredPumps(NamedTuple):
    name_by_sector: Mapping[Key, str] = {}
    keys: frozenset[Key] = frozenset()


class RowPumps:
    def __init__(self, sheet: Sheet, registered: RegisteredPumps) -> None:
        self.sheet = sheet
        self.registered = registered
        self.named_keys = set(registered.keys)
        self.lone_sectors: list[tuple[Record, SectorNames]] = []
        self.positions: Counter[tuple[str, str, int]] = Counter()

    def name_for(self, record: Record, names: SectorNames, values: Mapping[str, Any], has_rules: bool) -> str:
        """Return the pump that the row names or that its sector has. Failing both, rules go to one of its own name."""
        property_key = names.property.casefold()
        name: str = values.get("pump") or self.registered.name_by_sector.get(
            (property_key, names.sector.casefold()), ""
        )
        if name:
            self.named_keys.add((property_key, name.casefold()))
            if "position" in values:
                self.positions[names.property, name.casefold(), values["position"]] += 1
        elif has_rules and names.sector:
            self.lone_sectors.append((record, names))
            name = names.sector
        return name

    def check_lone_sectors(self) -> None:
        for record, names in self.lone_sectors:
            if (names.property.casefold(), names.sector.casefold()) in self.named_keys:
                fault = gettext_noop("has rules for a pump, but none is named. Give it one in the column “Bomba”.")
                self.sheet.blame(record, "sector", Message(fault))

    def warnings(self) -> list[Message]:
        tied = [property_name for (property_name, _pump, _position), count in self.positions.items() if count > 1]
        return findings(
            {
                gettext_noop(
                    "Sectors with rules for a pump but no pump's name, each given a pump of its own "
                    "(%(count)s): %(names)s. If they share one, name it in the column “Bomba”."
                ): [names.label() for _record, names in self.lone_sectors],
                gettext_noop(
                    "Lots where sectors have the same place in a pump's order, and go by name (%(count)s): %(names)s."
                ): list(dict.fromkeys(tied)),
            }
        )
