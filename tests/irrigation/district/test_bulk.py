from django.db import connection

from irrigation.district.bulk import ROWS_A_READ, in_batches
from irrigation.district.models import Farmer


def test_rows_come_in_order_and_no_cursor_stays_open_between_them(db):
    Farmer.objects.bulk_create(Farmer(name=str(number)) for number in range(2 * ROWS_A_READ + 1))
    rows = in_batches(Farmer.objects.order_by("-key"))
    first = next(rows)
    with connection.cursor() as cursor:  # SQLite drops no table while a query is being read
        cursor.execute("CREATE TABLE scratch (a int)")
        cursor.execute("DROP TABLE scratch")
    assert [int(farmer.name) for farmer in (first, *rows)] == list(range(2 * ROWS_A_READ, -1, -1))
