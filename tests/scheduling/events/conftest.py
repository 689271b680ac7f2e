import pytest

from tests.support.schedules import A1, A2, B1, canal_for, issue_by_hand
from tests.support.timetables import issue_times, issue_with_a_pump

# Lote 1's pump runs from 22:00 to 04:00, changing over at 02:00, and Lote 2 from 08:00 to 11:00.
WINDOWS = {A1: range(16, 20), A2: range(20, 22), B1: range(2, 5)}
TIMES = {name: [(60 * windows.start, 60 * windows.stop)] for name, windows in WINDOWS.items()}


@pytest.fixture(params=["hours", "minutes"])
def issued(request, db, now):
    """The day at those times, in a district of either timing."""
    if request.param == "hours":
        issue_with_a_pump()
        return issue_by_hand(WINDOWS)
    issue_with_a_pump(timing="minutes", pumps_in_order=True, max_starts=2)
    return issue_times(TIMES)


@pytest.fixture
def canal(issued):
    """Lote 2 is on a branch of it."""
    main = canal_for("No lot", "CP")
    canal_for("Lote 2", "CS", parent=main)
    return main
