import datetime as dt

from irrigation.district.rules.holidays import tariff_holidays


def test_brazils_holidays_are_aneels_eleven():
    days = " ".join(f"{date:%d/%m}" for date in sorted(tariff_holidays("BR-MG", 2028)))
    assert days == "01/01 29/02 14/04 21/04 01/05 15/06 07/09 12/10 02/11 15/11 25/12"


def test_another_country_has_its_public_holidays():
    assert dt.date(2027, 4, 25) in tariff_holidays("PT", 2027)
