"""Units of flow and power, and whether a pump's two figures can both be true."""

from decimal import Decimal

M3H_IN = {"m3h": Decimal(1), "m3s": Decimal(3600), "ls": Decimal("3.6"), "lh": Decimal("0.001")}
FLOW_UNIT_NAMES = {"m3h": "m³/h", "m3s": "m³/s", "ls": "L/s", "lh": "L/h"}
# IntecPerímetro's sheet heads its power "kW/h", and the dissertation "kWh": the energy of one hour, so kW.
KW_IN = {"kw": Decimal(1), "kwh": Decimal(1), "cv": Decimal("0.73549875"), "hp": Decimal("0.74569987")}

# Far wider than any irrigation pump's, so that only a mistake falls outside.
LEAST_LIFT_M, GREATEST_LIFT_M = 2, 2000


def lift_m(flow_m3h: Decimal, power_kw: Decimal) -> float:
    """How high the power would raise the flow with no loss: P = ρ·g·Q·H."""
    return float(power_kw) * 3600 / (9.81 * float(flow_m3h))


def is_possible(flow_m3h: Decimal, power_kw: Decimal) -> bool:
    """A sector with no power is fed by gravity."""
    return not power_kw or LEAST_LIFT_M <= lift_m(flow_m3h, power_kw) <= GREATEST_LIFT_M
