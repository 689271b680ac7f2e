"""Which registered farmer a row of the register's sheet is about."""

from collections import defaultdict
from collections.abc import Iterable

from irrigation.district.models import Farmer, Property
from irrigation.district.names.former_names import farmer_spellings
from irrigation.district.names.spellings import is_variant, person_key
from irrigation.spreadsheets.register_sheet import Values, identifying_phone


def stated_code(values: Values) -> str:
    """Return the row's code, or "". An export numbers farmers with no code, as #12, to hold their rows together."""
    code = str(values.get("code", ""))
    return "" if code.startswith("#") else code


class FarmerFinder:
    def __init__(self, properties: Iterable[Property]) -> None:
        self.farmers = {farmer.pk: farmer for farmer in Farmer.objects.all()}
        self.by_code = {farmer.code.casefold(): farmer for farmer in self.farmers.values() if farmer.code}
        self.spellings = farmer_spellings()
        self.namesakes = defaultdict(list)
        for farmer in self.farmers.values():
            for key in self.spellings[farmer.pk]:
                self.namesakes[key].append(farmer)
        self.ids_with_properties = {property.farmer_id for property in properties}
        self.taken_ids: set[int] = set()

    def whole_code(self, values: Values) -> str:
        """Return the row's code with the zeros that it is registered with, since a spreadsheet turns 007 into 7."""
        code = stated_code(values)
        if code.isdecimal() and code not in self.by_code:
            for farmer in self.namesakes[person_key(values["farmer"])]:
                if farmer.code.lstrip("0") == code:
                    return str(farmer.code)
        return code

    def match(self, values: Values, holder_ids: set[int]) -> Farmer | None:
        """Return the row's farmer, and note that a row has taken them.

        They are found by code, else by any name that they have had, else as a holder of the row's properties under
        a new spelling."""
        farmer = (
            self.by_code.get(self.whole_code(values).casefold())
            or self._namesake(values, holder_ids)
            or self._holder_under_new_spelling(values, holder_ids)
        )
        if farmer:
            self.taken_ids.add(farmer.pk)
        return farmer

    def is_former_name(self, farmer: Farmer, name: str) -> bool:
        return person_key(name) != person_key(farmer.name) and person_key(name) in self.spellings[farmer.pk]

    def _namesake(self, values: Values, holder_ids: set[int]) -> Farmer | None:
        """Return the namesake who holds one of the row's properties, holds none at all, or has the same contact."""
        candidates = []
        for farmer in self.namesakes[person_key(values["farmer"])]:
            if not self._is_available(farmer, values):
                continue
            holds_nothing = farmer.pk not in self.ids_with_properties and farmer.pk not in self.taken_ids
            is_known_by_contact = "code" not in values and _shares_a_contact(farmer, values)
            if farmer.pk in holder_ids or holds_nothing or is_known_by_contact:
                candidates.append(farmer)
        return max(
            candidates, key=lambda farmer: (farmer.pk in holder_ids, _has_export_number(farmer, values)), default=None
        )

    def _holder_under_new_spelling(self, values: Values, holder_ids: set[int]) -> Farmer | None:
        for farmer_id in sorted(holder_ids - self.taken_ids):
            farmer = self.farmers[farmer_id]
            is_identified = _has_export_number(farmer, values) or _shares_a_contact(farmer, values)
            if is_identified and self._is_available(farmer, values) and is_variant(farmer.name, values["farmer"]):
                return farmer
        return None

    def _is_available(self, farmer: Farmer, values: Values) -> bool:
        has_another_code = stated_code(values) and farmer.code
        is_of_another_row = "code" in values and farmer.pk in self.taken_ids
        return not has_another_code and not is_of_another_row


def _has_export_number(farmer: Farmer, values: Values) -> bool:
    return values.get("code") == f"#{farmer.pk}"


def _shares_a_contact(farmer: Farmer, values: Values) -> bool:
    return farmer.email == values.get("email") or farmer.phone == identifying_phone(values)
