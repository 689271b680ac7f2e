"""Which registered farmer a row of the register's sheet is about."""

from collections import defaultdict
from collections.abc import Iterable

from irrigation.district.models import Farmer, Property
from irrigation.district.names.former_names import farmer_spellings
from irrigation.district.names.spellings import is_variant, person_key
from irrigation.spreadsheets.register_sheet import Values


def stated_code(values: Values) -> str:
    """An export numbers those who have no code, as #12, so that their lots stay together."""
    return "" if values.get("code", "#").startswith("#") else str(values["code"])


class FarmerFinder:
    def __init__(self, lots: Iterable[Property]) -> None:
        self.farmers = {farmer.pk: farmer for farmer in Farmer.objects.all()}
        self.by_code = {farmer.code.casefold(): farmer for farmer in self.farmers.values() if farmer.code}
        self.spellings = farmer_spellings()
        self.namesakes = defaultdict(list)
        for farmer in self.farmers.values():
            for key in self.spellings[farmer.pk]:
                self.namesakes[key].append(farmer)
        self.with_lots = {lot.farmer_id for lot in lots}
        self.taken: set[int] = set()

    def whole_code(self, values: Values) -> str:
        """A spreadsheet turns 007 into 7."""
        code = stated_code(values)
        if code.isdecimal() and code not in self.by_code:
            namesakes = self.namesakes[person_key(values["farmer"])]
            return next((str(farmer.code) for farmer in namesakes if farmer.code.lstrip("0") == code), code)
        return code

    def take(self, values: Values, holder_ids: set[int]) -> Farmer | None:
        """By code, else by any name that they have had, else as the holder of these lots under a new spelling."""
        farmer = (
            self.by_code.get(self.whole_code(values).casefold())
            or self._namesake(values, holder_ids)
            or self._respelt_holder(values, holder_ids)
        )
        if farmer:
            self.taken.add(farmer.pk)
        return farmer

    def is_former_name(self, farmer: Farmer, name: str) -> bool:
        return person_key(name) != person_key(farmer.name) and person_key(name) in self.spellings[farmer.pk]

    def _namesake(self, values: Values, holder_ids: set[int]) -> Farmer | None:
        """The one who holds one of these lots, has the same contact, or holds no lot."""
        likely = [
            farmer
            for farmer in self.namesakes[person_key(values["farmer"])]
            if self._is_free(farmer, values)
            if farmer.pk in holder_ids
            or (farmer.pk not in self.with_lots and farmer.pk not in self.taken)
            or ("code" not in values and _has_a_contact(farmer, values))
        ]
        likely.sort(key=lambda farmer: (farmer.pk not in holder_ids, values.get("code") != f"#{farmer.pk}"))
        return next(iter(likely), None)

    def _respelt_holder(self, values: Values, holder_ids: set[int]) -> Farmer | None:
        for farmer in map(self.farmers.__getitem__, sorted(holder_ids - self.taken)):
            is_identified = values.get("code") == f"#{farmer.pk}" or _has_a_contact(farmer, values)
            if is_identified and self._is_free(farmer, values) and is_variant(farmer.name, values["farmer"]):
                return farmer
        return None

    def _is_free(self, farmer: Farmer, values: Values) -> bool:
        has_another_code = stated_code(values) and farmer.code
        return not has_another_code and not ("code" in values and farmer.pk in self.taken)


def _has_a_contact(farmer: Farmer, values: Values) -> bool:
    return any(getattr(farmer, name) == values.get(name) for name in ("email", "phone"))
