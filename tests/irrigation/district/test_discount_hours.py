import datetime as dt
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from irrigation.district.discount_hours.moved_bands import discount_hours_of, with_discount_in
from irrigation.district.discount_hours.placements import lawful_placements, suggested_placements
from irrigation.district.discount_hours.switching import switch_discount_hours
from irrigation.district.models import DiscountRule, Property, Sector, Tariff, TariffBand, TariffSeries
from irrigation.district.models.tariffs import coverage_faults
from irrigation.district.new_district import add_tariff
from irrigation.district.operating_day import operating_day
from irrigation.district.rules.day_rules import day_rules, sector_rules
from irrigation.district.rules.prices import tariff_warnings
from irrigation.district.tariff_changes import remove_tariff, save_tariff
from irrigation.district.tariff_presets import discount_bands, dissertation_bands
from irrigation.refusal import RefusalError
from tests.factories import DATE, DAY, load_demand

BY_DAY = "08:00-16:30"


def test_the_suggestions_run_from_the_earliest_lawful_hours_to_the_latest():
    assert suggested_placements(DiscountRule()) == [
        "21:30-06:00",
        "00:30-09:00",
        "03:00-11:30",
        "05:30-14:00",
        "08:30-17:00",
    ]


@pytest.mark.parametrize("barred", ["", "17:00-21:30, 02:00-03:00, 10:00-11:00", "17:10-20:10"])
def test_the_suggestions_keep_any_rule(barred):
    rule = DiscountRule(barred_hours=barred)
    assert lawful_placements(rule, suggested_placements(rule)) == suggested_placements(rule)


def test_typed_hours_are_read_in_any_usual_form_and_kept_once():
    typed = ["8h às 16h30", "", " 08:00-12:00; 12:00-16:30 ", "22:00-24:00 e 00:00-06:30"]
    assert lawful_placements(DiscountRule(), typed) == [BY_DAY, "22:00-06:30"]


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ("08:00-16:00", "That is 8 h, and the discount lasts 8 h 30"),
        ("08:10-16:40", "steps of 30 minutes"),
        ("00:00-02:00, 03:00-05:00, 06:00-08:00, 09:00-11:30", "stretches allowed is 3"),
        ("12:00-20:30", "may not lie within 17:00-21:30"),
        ("by day", "Write hours such as"),
        (",", "That is 24 h"),
        ("", "Offer from 1 to 24"),
    ],
)
def test_unlawful_hours_are_refused_with_their_cause(typed, fault):
    with pytest.raises(ValidationError) as refusal:
        lawful_placements(DiscountRule(), [typed])
    assert fault in refusal.value.messages[0].replace("\xa0", " ")


def test_a_moved_discount_leaves_the_usual_price_behind_and_the_peak_closed():
    moved = with_discount_in(discount_bands(Decimal(1), Decimal(70), closes_peak=True), BY_DAY)
    assert coverage_faults(moved) == []
    assert {(band.days, f"{band.starts:%H:%M}", band.energy_price, band.is_closed) for band in moved} == {
        ("all", "08:00", Decimal("0.3"), False),
        ("off", "16:30", 1, False),
        ("working", "16:30", 1, False),
        ("working", "17:00", 1, True),
        ("working", "20:00", 1, False),
    }


def test_a_low_price_that_is_shorter_than_the_discount_is_not_it():
    bands = [
        TariffBand(starts=dt.time(0), ends=dt.time(3), energy_price=Decimal("0.1")),
        TariffBand(starts=dt.time(3), ends=dt.time(0), energy_price=Decimal(1)),
    ]
    assert discount_hours_of(bands, 510) == ""
    assert discount_hours_of(dissertation_bands(), 510) == "21:00-06:00"


def price_at_noon(district, lot, date):
    rules = day_rules(district, operating_day(district, date))
    [sector, *_others] = sector_rules(district, rules, Sector.objects.filter(property__name=lot)).values()
    return rules.prices[sector.tariff][6].energy


def switch(lot, placement, date):
    switch_discount_hours({Property.objects.get(name=lot): placement}, date, "maria")


@pytest.fixture
def high_voltage(district):
    """Lote 2 is on it."""
    load_demand()
    series = add_tariff("High voltage", discount_bands(Decimal(2), Decimal(90))).series
    Property.objects.filter(name="Lote 2").update(tariff=series)
    return series


def test_a_lot_keeps_its_own_tariff_until_the_date(district, high_voltage):
    switch("Lote 2", BY_DAY, DATE + DAY)
    assert price_at_noon(district, "Lote 2", DATE) == 2
    assert price_at_noon(district, "Lote 2", DATE + DAY) == Decimal("0.2")
    assert tariff_warnings(DATE) == []


def test_a_later_lot_joins_the_same_tariff_on_its_own_date(district):
    load_demand()
    switch("Lote 1", BY_DAY, DATE)
    switch("Lote 2", BY_DAY, DATE + 5 * DAY)
    assert list(TariffSeries.objects.values_list("name", flat=True)) == ["Duas faixas", f"Duas faixas · {BY_DAY}"]
    assert price_at_noon(district, "Lote 2", DATE + 4 * DAY) == 1
    assert price_at_noon(district, "Lote 2", DATE + 5 * DAY) == Decimal("0.4")


def test_a_tariff_of_the_same_name_with_other_prices_is_left_alone(district):
    load_demand()
    add_tariff(f"Duas faixas · {BY_DAY}", discount_bands(Decimal(5), Decimal(50)))
    switch("Lote 1", BY_DAY, DATE)
    assert Property.objects.get(name="Lote 1").tariff.name == f"Duas faixas · {BY_DAY} (2)"


def test_prices_that_are_entered_for_later_come_along(district, high_voltage):
    later = Tariff.objects.create(series=high_voltage, valid_from=DATE + 9 * DAY)
    later.bands.set(discount_bands(Decimal(3), Decimal(90)), bulk=False)
    switch("Lote 2", BY_DAY, DATE)
    assert price_at_noon(district, "Lote 2", DATE + 9 * DAY) == Decimal("0.3")


def test_a_lot_can_move_again_but_not_before_its_last_move(district, high_voltage):
    switch("Lote 2", BY_DAY, DATE + DAY)
    with pytest.raises(RefusalError, match="already change tariff, the last on 2027-03-10: Lote 2"):
        switch("Lote 2", "21:30-06:00", DATE + DAY)
    switch("Lote 2", "21:30-06:00", DATE + 2 * DAY)
    assert [price_at_noon(district, "Lote 2", DATE + days * DAY) for days in range(3)] == [2, Decimal("0.2"), 2]


def test_a_tariff_given_by_hand_overrules_a_switch(district, high_voltage):
    switch("Lote 2", BY_DAY, DATE + DAY)
    Property.objects.update(tariff=None)
    assert price_at_noon(district, "Lote 2", DATE) == 1


def enter_prices(name, full_price, is_default=False, **dates):
    """With a discount of 90 %."""
    tariff = Tariff(**dates)
    save_tariff(tariff, name, is_default, discount_bands(Decimal(full_price), Decimal(90)), "maria")
    return tariff


def noon_prices(district, lot, days):
    return [float(price_at_noon(district, lot, DATE + day * DAY)) for day in range(days)]


def test_later_prices_are_entered_once_and_can_be_taken_back(district, high_voltage):
    switch("Lote 1", BY_DAY, DATE)
    switch("Lote 2", BY_DAY, DATE)
    later = enter_prices("High voltage", 3, valid_from=DATE + DAY)
    enter_prices("Duas faixas", 5, valid_from=DATE + 2 * DAY)
    assert noon_prices(district, "Lote 1", 3) == [0.4, 0.4, 0.5]
    assert noon_prices(district, "Lote 2", 3) == [0.2, 0.3, 0.3]
    remove_tariff(later, "maria")
    assert noon_prices(district, "Lote 2", 3) == [0.2, 0.2, 0.2]


def test_a_lot_that_was_on_the_default_follows_a_new_default(district, high_voltage):
    switch("Lote 1", BY_DAY, DATE)
    enter_prices("Next year", 5, is_default=True, valid_from=DATE + DAY)
    assert noon_prices(district, "Lote 1", 2) == [0.4, 0.5]


def test_the_usual_prices_return_after_those_of_a_season(district, high_voltage):
    enter_prices("High voltage", 3, valid_from=DATE - DAY, valid_until=DATE)
    switch("Lote 2", BY_DAY, DATE)
    assert noon_prices(district, "Lote 2", 2) == [0.3, 0.2]


def test_a_lot_that_moved_twice_follows_its_first_tariff(district, high_voltage):
    switch("Lote 2", "05:30-14:00", DATE)
    switch("Lote 2", BY_DAY, DATE + DAY)
    enter_prices("High voltage", 3, valid_from=DATE + 2 * DAY)
    assert noon_prices(district, "Lote 2", 3) == [0.2, 0.2, 0.3]


def test_prices_given_by_hand_are_not_written_over_and_a_new_name_is_no_such_change(district, high_voltage):
    switch("Lote 2", BY_DAY, DATE)
    save_tariff(Tariff.objects.latest("pk"), "By day", False, None, "maria")
    enter_prices("High voltage", 3, valid_from=DATE + DAY)
    enter_prices("By day", 7, valid_from=DATE + 2 * DAY)
    enter_prices("High voltage", 4, valid_from=DATE + 3 * DAY)
    assert noon_prices(district, "Lote 2", 4) == [0.2, 0.3, 7, 7]


def test_a_tariff_keeps_its_prices_when_the_one_that_it_followed_is_removed(district, high_voltage):
    switch("Lote 2", BY_DAY, DATE)
    remove_tariff(high_voltage.tariffs.get(), "maria")
    assert noon_prices(district, "Lote 2", 1) == [0.2]


def test_a_lot_with_an_earlier_date_joins_the_same_tariff(district):
    load_demand()
    switch("Lote 1", BY_DAY, DATE + DAY)
    switch("Lote 2", BY_DAY, DATE)
    assert TariffSeries.objects.count() == 2
    assert noon_prices(district, "Lote 1", 2) == [1, 0.4]
    assert noon_prices(district, "Lote 2", 2) == [0.4, 0.4]


def test_each_tariffs_page_says_where_prices_are_entered(operator, high_voltage):
    switch("Lote 2", BY_DAY, DATE)
    source, follower = (
        operator.get(f"/rules/tariffs/{tariff.pk}/").text for tariff in Tariff.objects.order_by("pk")[1:]
    )
    assert f"High voltage · {BY_DAY}" in source
    assert "takes its prices from “High voltage”" in follower
