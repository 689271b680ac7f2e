"""What the tests of faults do to a running install, and what they ask of it afterwards."""

import bz2
import datetime as dt
import json
import random

from scheduling.solver import Plan, check_plan, parse_problem
from scheduling.solver.window_masks import mask_of
from tests.factories import HEADER
from tests.servers import wait_for

FLOW_LIMIT = 900
UNTIL_STOPPED = 900  # seconds


def crowded_sheet(seed=1):
    """400 sectors that vie for the cheap hours, so that the search cannot prove its plan and goes on until stopped."""
    rng = random.Random(seed)
    rows = (
        f"Lote {n // 4};Irrigante {n // 4};Setor {n % 4};{rng.uniform(2, 12):.2f};{rng.uniform(1, 9):.2f};"
        f"{rng.randint(2, 11)}\n"
        for n in range(400)
    )
    return HEADER + "".join(rows).replace(".", ",")


class Day:
    """One date of an install that is serving. It is watched through SQL, which disturbs nothing."""

    def __init__(self, install, date):
        self.install, self.date, self.where = install, date, f"WHERE date = '{date}'"

    def load(self, sheet):
        self.install.load(sheet, self.date)
        self.hours = {f"{row[0]} / {row[2]}": int(row[5]) for row in (r.split(";") for r in sheet.splitlines()[1:])}

    def request(self, seconds=UNTIL_STOPPED):
        self.run = self.install.api("runs/", {"date": str(self.date), "issue": True, "seconds": seconds})["id"]

    def runs(self):
        return self.install.query(f"SELECT state, attempt FROM scheduling_run {self.where} ORDER BY id")

    def versions(self):
        return self.install.query(f"SELECT version, is_current FROM scheduling_schedule {self.where}")

    def wait_until_solving(self):
        wait_for(lambda: self.install.query(f"SELECT 1 FROM scheduling_run {self.where} AND iterations > 0"), "a plan")
        assert self.runs() == [("running", 1)]

    def keep_the_best_so_far(self):
        self.install.api(f"runs/{self.run}/stop/", {})

    def age_the_lease(self):
        """In place of waiting for it to lapse."""
        past = (dt.datetime.now(dt.UTC) - dt.timedelta(days=2)).date()
        self.install.query(f"UPDATE scheduling_run SET lease_until = '{past} 00:00:00' {self.where}")

    def is_over(self):
        runs = self.runs()
        return runs and all(state not in ("queued", "running") for state, _ in runs)

    def assert_issued_once_and_whole(self, attempts):
        assert self.runs() == [("done", attempts)]
        assert self.versions() == [(1, True)]
        of_the_day = f"JOIN scheduling_schedule s ON s.id = schedule_id {self.where}"
        [packed] = self.install.query(f"SELECT problem, plan FROM scheduling_solvedproblem {of_the_day}")
        problem, plan = (json.loads(bz2.decompress(content)) for content in packed)
        check_plan(parse_problem(problem), Plan(**plan))
        assert {name: len(windows) for name, windows in plan["windows"].items()} == self.hours
        lines = self.install.query(
            "SELECT property_name || ' / ' || sector_name, windows FROM scheduling_orderline"
            f" JOIN scheduling_serviceorder o ON o.id = order_id {of_the_day}"
        )
        assert sorted(lines) == sorted((name, mask_of(windows)) for name, windows in plan["windows"].items())
