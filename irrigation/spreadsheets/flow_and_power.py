"""Flow and power in a sheet: their units, and whether a pump's two figures can both be true."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from irrigation.spreadsheets.headers import Column, Field, unit_key
from irrigation.spreadsheets.messages import CellError, Message, TableError, findings, gettext_noop
from irrigation.spreadsheets.records import Record
from irrigation.spreadsheets.registered_names import KnownSector
from irrigation.spreadsheets.sheet import Sheet

M3H_IN = {"m3h": Decimal(1), "m3s": Decimal(3600), "ls": Decimal("3.6"), "lh": Decimal("0.001")}
FLOW_UNIT_NAMES = {"m3h": "m³/h", "m3s": "m³/s", "ls": "L/s", "lh": "L/h"}
STATED_UNITS = ("m3/h", "m3/s", "l/s")
# IntecPerímetro's sheet heads its power "kW/h", and the dissertation "kWh": the energy of one hour, so kW.
KW_IN = {"kw": Decimal(1), "kwh": Decimal(1), "cv": Decimal("0.73549875"), "hp": Decimal("0.74569987")}
FLOW = Field("flow", ("Vazão", "Flow", "Demanda de água", "Water demand", "Flow rate", "Vazão do setor"), M3H_IN)
POWER = Field("power", ("Potência", "Power", "Demanda de energia", "Energy demand", "Potência da bomba"), KW_IN)

FINEST = Decimal("0.001")
MOST_FLOW_OR_POWER = 10**6  # m³/h or kW, for one sector
# Far wider than any irrigation pump's, so that only a mistake falls outside.
LEAST_LIFT_M = 2
GREATEST_LIFT_M = 2000
USUAL_LIFT_M = 60
GRAVITY_MS2 = 9.81
HEADER_IS_WRONG_AT_ONE_IN = 10  # sectors that another unit would explain; fewer are slips of the hand


class Pump(NamedTuple):
    label: str  # of its sector
    flow_m3h: Decimal
    power_kw: Decimal

    def lift_m(self) -> float:
        """Return how high the power would raise the flow with no loss: P = ρ·g·Q·H."""
        return float(self.power_kw) * 3600 / (GRAVITY_MS2 * float(self.flow_m3h))

    def is_possible(self) -> bool:
        """Return whether a real pump could have both figures. A sector with no power is fed by gravity."""
        return not self.power_kw or LEAST_LIFT_M <= self.lift_m() <= GREATEST_LIFT_M


class PumpReader:
    """Reads the flow and power of a sheet's sectors. A `flow_unit` that the user states overrules the header's."""

    def __init__(self, sheet: Sheet, flow_unit: str | None) -> None:
        self.sheet = sheet
        self.flow_unit = unit_key(flow_unit or "")
        self.pumps: list[Pump] = []  # those whose flow the sheet gives
        self.new_pumps: list[Pump] = []  # those of them whose figures are not the register's

    def read(self, record: Record, label: str, registered: KnownSector | None) -> Pump | None:
        """Return the record's pump, or None if it is at fault. What the row leaves out is taken from the register."""
        flow = self._figure(record, FLOW, self._parse_flow, registered.flow_m3h if registered else None)
        power = self._figure(record, POWER, self._parse_power, registered.power_kw if registered else None)
        if registered is None and not (self.sheet.has("flow") and self.sheet.has("power")):
            self._blame_unregistered(record)
        if flow is None or power is None:
            return None
        pump = Pump(label, flow, power)
        if record.text("flow"):
            self.pumps.append(pump)
            if registered is None or flow != registered.flow_m3h or power != registered.power_kw:
                self.new_pumps.append(pump)
        return pump

    def check_flow_unit(self) -> None:
        """Raise TableError if the header's unit cannot be true of the pumps that were read."""
        if not self.pumps or self.flow_unit:
            return
        column = self.sheet.columns["flow"]
        unit = column.unit or "m3h"
        # Figures that the register already has were accepted before.
        impossible = [pump for pump in self.new_pumps if not pump.is_possible()]
        explained = [pump for pump in impossible if _is_possible_in_another_unit(pump, unit)]
        if len(explained) * HEADER_IS_WRONG_AT_ONE_IN >= len(self.pumps):
            worst = max(explained, key=lambda pump: abs(math.log(pump.lift_m() / USUAL_LIFT_M)))
            raise TableError(_wrong_unit(column.title, unit, worst, count=len(impossible), rows=len(self.pumps)))

    def warnings(self) -> list[Message]:
        if not self.pumps:
            return []
        template = gettext_noop(
            "Sectors whose flow and power no real pump has, taken as written (%(count)s): %(names)s. Check them."
        )
        warnings = findings({template: [pump.label for pump in self.pumps if not pump.is_possible()]})
        if not self.flow_unit and not self.sheet.columns["flow"].unit:
            warnings.append(Message(gettext_noop("The header names no unit of flow, so m³/h was taken.")))
        return warnings

    def _figure(
        self, record: Record, field: Field, parse: Callable[[Column, str], Decimal], registered: Decimal | None
    ) -> Decimal | None:
        if record.text(field.key):
            return self.sheet.read(record, field.key, partial(parse, record.panel[field.key]))
        if registered is None and field.key in record.panel:
            self.sheet.blame_blank(record, field.key)
        return registered

    def _parse_flow(self, column: Column, text: str) -> Decimal:
        flow = _sector_figure(self.sheet.quantity(text, column, self.flow_unit))
        if not flow:
            raise CellError(gettext_noop("is less than 0.001 m³/h. Give the flow of the sector while it runs."))
        return flow

    def _parse_power(self, column: Column, text: str) -> Decimal:
        return _sector_figure(self.sheet.quantity(text, column))

    def _blame_unregistered(self, record: Record) -> None:
        if not self.sheet.faults:  # the column may be there, under a title or a unit that is not known
            self.sheet.faults += self.sheet.unread_columns()
        template = gettext_noop("is not in the register. Correct its name, or add the columns Vazão and Potência.")
        self.sheet.blame(record, "sector", Message(template))


def _sector_figure(value: Decimal) -> Decimal:
    if value > MOST_FLOW_OR_POWER:
        raise CellError(gettext_noop("is too large for one sector. Check the value and its unit."))
    return value.quantize(FINEST)


def _is_possible_in_another_unit(pump: Pump, header_unit: str) -> bool:
    for unit in map(unit_key, STATED_UNITS):
        flow_m3h = pump.flow_m3h * (M3H_IN[unit] / M3H_IN[header_unit])
        if unit != header_unit and pump._replace(flow_m3h=flow_m3h).is_possible():
            return True
    return False


def _wrong_unit(title: str, unit: str, worst: Pump, count: int, rows: int) -> Message:
    template = gettext_noop(
        "The unit %(unit)s of column “%(column)s” cannot be true of these pumps: in %(count)s of %(rows)s sectors "
        "it gives an impossible lift. In %(sector)s, %(power)s kW would lift %(flow)s %(unit)s by %(lift)s m. "
        "State the true unit (on screen, with --flow-unit m3/h, m3/s or l/s, or with ?flow_unit= in the API), "
        "or correct the header."
    )
    return Message(
        template,
        unit=FLOW_UNIT_NAMES[unit],
        column=title,
        count=count,
        rows=rows,
        sector=worst.label,
        power=worst.power_kw,
        flow=(worst.flow_m3h / M3H_IN[unit]).quantize(Decimal("0.000001")),
        lift=Decimal(f"{worst.lift_m():.2g}"),
    )
