"""The pumps of a day's problem: which sectors share one, in what order, and under what rules."""

from collections.abc import Mapping

from irrigation.district.day_demand import StoredDemand
from irrigation.district.rules.pump_rules import PumpRules
from scheduling.planning.placements import Past
from scheduling.solver import Pump

RulesBySector = Mapping[int, PumpRules]


def pump_id(rules: PumpRules) -> str | None:
    return f"{rules.name.casefold()} #{rules.property_id}" if rules.name else None


def solver_pumps(demand: list[StoredDemand], rules_by_sector: RulesBySector) -> list[Pump]:
    """Only those that have a rule."""
    pumps = {}
    for row in demand:
        rules = rules_by_sector[row.sector_id]
        if (name := pump_id(rules)) and name not in pumps:
            pumps[name] = Pump(name, rules.in_order, rules.max_starts, *rules.quiet)
    return [pump for pump in pumps.values() if pump.has_rules()]


def in_register_order(demand: list[StoredDemand], rules_by_sector: RulesBySector) -> list[StoredDemand]:
    place = {sector_id: index for index, sector_id in enumerate(rules_by_sector)}
    return sorted(demand, key=lambda row: place[row.sector_id])


def without_rules(rules_by_sector: RulesBySector) -> dict[int, PumpRules]:
    return {pk: rules._replace(in_order=False, max_starts=None, quiet=()) for pk, rules in rules_by_sector.items()}


def with_pumps_as_begun(rules_by_sector: RulesBySector, past: Past) -> dict[int, PumpRules]:
    """A sector whose property has begun its day stays on the pump that its order names, or the past could not stand."""
    begun_properties = {placement.demand.property_id for placement in past.started_sectors().values()}
    rules_by_pump = {pump_id(rules): rules for rules in rules_by_sector.values() if rules.name}
    as_begun = dict(rules_by_sector)
    for pk, placement in past.issued.items():
        if placement.demand.property_id in begun_properties and placement.pump_name is not None:
            rules = rules_by_sector[pk]._replace(name=placement.pump_name)
            as_begun[pk] = rules_by_pump.get(pump_id(rules), rules)
    return as_begun
