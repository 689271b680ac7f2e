"""Flow and power in a sheet: their units, and whether a pump's two figures can both be true."""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from irrigation.spreadsheets.headers import Column, Field, unit_key
from irrigation.spreadsheets.messages import CellError, Message, TableError, findings, gettext_noop
from irrigation.spreadsheets.records import Record, Sheet

M3H_IN = {"m3h": Decimal(1), "m3s": Decimal(3600), "ls": Decimal("3.6"), "lh": Decimal("0.001")}
FLOW_UNIT_NAMES = {"m3h": "m³/h", "m3s": "m³/s", "ls": "L/s", "lh": "L/h"}
STATED_UNITS = ("m3/h", "m3/s", "l/s")
# IntecPerímetro's sheet heads its power "kW/h", and the dissertation "kWh": the energy of one hour, so kW.
KW_IN = {"kw": Decimal(1), "kwh": Decimal(1), "cv": Decimal("0.73549875"), "hp": Decimal("0.74569987")}
FLOW = Field("flow", ("Vazão", "Flow", "Demanda de água", "Water demand", "Flow rate", "Vazão do setor"), M3H_IN)
POWER = Field("power", ("Potência", "Power", "Demanda de energia", "Energy demand", "Potência da bomba"), KW_IN)

FINEST = Decimal("0.001")
MOST = 10**6  # m³/h or kW, for one sector
# Far wider than any irrigation pump's, so that only a mistake falls outside.
LEAST_LIFT_M, GREATEST_LIFT_M = 2, 2000


class Pump(NamedTuple):
    label: str
    flow_m3h: Decimal
    power_kw: Decimal


def lift_m(flow_m3h: Decimal, power_kw: Decimal) -> float:
    """How high the power would raise the flow with no loss: P = ρ·g·Q·H."""
    return float(power_kw) * 3600 / (9.81 * float(flow_m3h))


def is_possible(flow_m3h: Decimal, power_kw: Decimal) -> bool:
    """A sector with no power is fed by gravity."""
    return not power_kw or LEAST_LIFT_M <= lift_m(flow_m3h, power_kw) <= GREATEST_LIFT_M


class PumpReader:
    """`flow_unit` overrules the header's."""

    def __init__(self, sheet: Sheet, flow_unit: str | None) -> None:
        self.sheet, self.flow_unit = sheet, unit_key(flow_unit or "")
        self.pumps: list[Pump] = []
        self.new_pumps: list[Pump] = []

    def read(
        self, record: Record, label: str, registered: tuple[Decimal, Decimal] | None
    ) -> tuple[Decimal, Decimal] | None:
        """Flow and power. What the row leaves out is taken from the register."""
        figures = []
        for field, known in zip((FLOW, POWER), registered or (None, None), strict=True):
            if record.text(field.key):
                figures.append(self.sheet.read(record, field.key, partial(self._figure, record.panel[field.key])))
                continue
            figures.append(known)
            if known is None and field.key in record.panel:
                self.sheet.blame_blank(record, field.key)
        if registered is None and not (self.sheet.has("flow") and self.sheet.has("power")):
            template = gettext_noop("is not in the register. Correct its name, or add the columns Vazão and Potência.")
            if not self.sheet.faults:  # the column may be there, under a title or a unit that is not known
                self.sheet.faults += self.sheet.unread_columns()
            self.sheet.blame(record, "sector", Message(template))
        flow, power = figures
        if flow is None or power is None:
            return None
        if record.text("flow"):
            self.pumps.append(Pump(label, flow, power))
            if (flow, power) != registered:
                self.new_pumps.append(self.pumps[-1])
        return flow, power

    def verdict(self) -> list[Message]:
        """Warnings about the pumps that were read. Raises TableError if the header's unit cannot be true of them."""
        if not self.pumps:
            return []
        column = self.sheet.panels[0]["flow"]
        if not self.flow_unit:  # figures that the register already has were accepted before
            _doubt_the_header(column, [each for each in self.new_pumps if not is_possible(*each[1:])], len(self.pumps))
        template = gettext_noop(
            "Sectors whose flow and power no real pump has, taken as written (%(count)s): %(names)s. Check them."
        )
        warnings = findings({template: [each.label for each in self.pumps if not is_possible(*each[1:])]})
        if not self.flow_unit and not column.unit:
            warnings.append(Message(gettext_noop("The header names no unit of flow, so m³/h was taken.")))
        return warnings

    def _figure(self, column: Column, text: str) -> Decimal:
        value = self.sheet.quantity(text, column, self.flow_unit if column.field is FLOW else "")
        if value > MOST:
            raise CellError(gettext_noop("is too large for one sector. Check the value and its unit."))
        if column.field is FLOW and not value.quantize(FINEST):
            raise CellError(gettext_noop("is less than 0.001 m³/h. Give the flow of the sector while it runs."))
        return value.quantize(FINEST)


def _doubt_the_header(column: Column, impossible: Sequence[Pump], rows: int) -> None:
    """A few odd pumps are slips of the hand. A tenth of the sheet that another unit would explain is the header."""
    unit = column.unit or "m3h"
    factors = [M3H_IN[other] / M3H_IN[unit] for other in ("m3h", "m3s", "ls") if other != unit]
    explained = [row for row in impossible if any(is_possible(row.flow_m3h * each, row.power_kw) for each in factors)]
    if len(explained) * 10 < rows:
        return
    worst = max(explained, key=lambda row: abs(math.log(lift_m(row.flow_m3h, row.power_kw) / 60)))
    template = gettext_noop(
        "The unit %(unit)s of column “%(column)s” cannot be true of these pumps: in %(count)s of %(rows)s sectors "
        "it gives an impossible lift. In %(sector)s, %(power)s kW would lift %(flow)s %(unit)s by %(lift)s m. "
        "State the true unit (on screen, with --flow-unit m3/h, m3/s or l/s, or with ?flow_unit= in the API), "
        "or correct the header."
    )
    raise TableError(
        Message(
            template,
            unit=FLOW_UNIT_NAMES[unit],
            column=column.title,
            count=len(impossible),
            rows=rows,
            sector=worst.label,
            power=worst.power_kw,
            flow=(worst.flow_m3h / M3H_IN[unit]).quantize(Decimal("0.000001")),
            lift=Decimal(f"{lift_m(worst.flow_m3h, worst.power_kw):.2g}"),
        )
    )
