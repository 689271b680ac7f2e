"""Each fault must end with one whole, valid schedule. The tests share an install, and each plans a date of its own."""

import datetime as dt
import itertools
import json
import re
import signal
import time
from contextlib import contextmanager

import psycopg
import pytest
from celery import Celery

from tests import servers
from tests.factories import SHEET
from tests.processes.days import FLOW_LIMIT, Day, crowded_sheet
from tests.processes.install import LATER, Install
from tests.servers import down, fetch, wait_for

pytestmark = pytest.mark.processes


class Cluster(Install):
    """The web server and a worker. The test is the clock, so that it need not wait ten seconds for each tick."""

    def __init__(self, folder, postgres, redis, mail):
        urls = {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis.url, "IRRIGATION_SMTP_URL": mail.url}
        super().__init__(folder, IRRIGATION_MAIL_FROM="office@district.test", **urls)
        self.postgres, self.redis, self.mail, self.worker = postgres, redis, mail, None
        self.dates = (LATER + dt.timedelta(days=n) for n in itertools.count())

    def need_a_worker(self):
        if self.worker is None or self.worker.popen.poll() is not None:
            self.worker = self.start_service("worker")
            self.worker.wait_to_say(" ready.")

    def send(self, task, *arguments):
        with Celery(broker=self.redis.url, set_as_current=False) as app, app.connection_for_write() as broker:
            return app.send_task(f"scheduling.tasks.{task}", arguments, connection=broker, ignore_result=True).id

    def tick_until(self, condition, what):
        def tick():
            self.send("tick")
            time.sleep(0.4)
            return condition()

        wait_for(tick, what)

    def status(self):
        return json.loads(fetch(self.address + "status")[1])

    @contextmanager
    def holding_up_the_issue(self):
        """The worker has then written the version and its orders, but not their lines. Gives a wait for that."""
        with self.holding_up_writes_to("scheduling_orderline") as wait_until_held:
            yield wait_until_held

    @contextmanager
    def holding_up_writes_to(self, table):
        blocked = f"SELECT 1 FROM pg_locks WHERE NOT granted AND relation = '{table}'::regclass"
        with psycopg.connect(self.environment["DATABASE_URL"]) as holder:
            holder.execute(f"LOCK {table} IN SHARE MODE")
            yield lambda: wait_for(lambda: self.query(blocked), f"the worker to write to {table}")
            holder.close()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, postgres):
    folder = tmp_path_factory.mktemp("faults") / "data"
    with servers.Redis() as redis, servers.MailServer() as mail, Cluster(folder, postgres, redis, mail) as made:
        made.tonight = made.init_at_night(FLOW_LIMIT)
        made.serve()
        yield made


@pytest.fixture
def day(cluster):
    cluster.need_a_worker()
    worker = cluster.worker
    yield Day(cluster, next(cluster.dates))
    cluster.query("UPDATE scheduling_run SET state = 'cancelled' WHERE state IN ('queued', 'running')")
    print(worker.output()[-3000:])


@pytest.fixture
def solving(day):
    day.load(crowded_sheet())
    day.request()
    day.wait_until_solving()
    return day


def test_a_worker_killed_mid_solve(cluster, solving):
    cluster.worker.kill()
    assert solving.versions() == []
    solving.keep_the_best_so_far()
    solving.age_the_lease()
    cluster.need_a_worker()
    cluster.tick_until(solving.is_over, "the second attempt")
    solving.assert_issued_once_and_whole(attempts=2)


def test_a_worker_killed_mid_issue(cluster, day):
    day.load(SHEET)
    with cluster.holding_up_the_issue() as wait_until_held:
        day.request()
        wait_until_held()
        cluster.worker.kill()
    day.age_the_lease()
    assert day.runs() == [("running", 1)]
    assert day.versions() == []
    cluster.need_a_worker()
    cluster.tick_until(day.is_over, "the second attempt")
    day.assert_issued_once_and_whole(attempts=2)


def test_a_worker_killed_mid_study(cluster, day):
    last = Day(cluster, next(cluster.dates))
    day.load(crowded_sheet())
    last.load(crowded_sheet())
    with cluster.holding_up_writes_to("scheduling_studiedlot") as wait_until_held:
        study = cluster.api("discount-studies/", {"first_day": str(day.date), "last_day": str(last.date)})
        wait_until_held()
        cluster.worker.kill()
    cluster.query("UPDATE scheduling_discountstudy SET lease_until = '2020-01-01 00:00:00'")
    cluster.need_a_worker()
    path = f"discount-studies/{study['id']}/"
    cluster.tick_until(lambda: cluster.api(path)["state"] == "done", "the second attempt")
    assert cluster.api(path)["findings"]["saving"] > 0
    assert cluster.query("SELECT attempt FROM scheduling_discountstudy") == [(2,)]


def test_a_worker_that_lost_its_lease_and_comes_back(cluster, solving):
    frozen, cluster.worker = cluster.worker, None
    finished = frozen.output().count("succeeded")
    frozen.signal(signal.SIGSTOP)
    cluster.need_a_worker()
    solving.keep_the_best_so_far()
    solving.age_the_lease()
    cluster.tick_until(solving.is_over, "the other worker")
    frozen.signal(signal.SIGCONT)
    frozen.popen.terminate()  # a warm shutdown, which lets the run come to its end
    frozen.popen.wait(120)
    assert frozen.output().count("succeeded") > finished
    solving.assert_issued_once_and_whole(attempts=2)


def test_a_task_delivered_twice(cluster, solving):
    during = cluster.send("execute_run", solving.run)
    cluster.worker.wait_to_say(f"[{during}] succeeded")
    solving.keep_the_best_so_far()
    wait_for(solving.is_over, "the run")
    after = cluster.send("execute_run", solving.run)
    cluster.worker.wait_to_say(f"[{after}] succeeded")
    solving.assert_issued_once_and_whole(attempts=1)


def test_an_import_during_a_run(solving):
    before = solving.hours
    solving.load(crowded_sheet(seed=2))
    assert solving.hours != before
    assert solving.runs() == [("running", 1)]
    solving.keep_the_best_so_far()
    wait_for(solving.is_over, "the run")
    solving.assert_issued_once_and_whole(attempts=1)


def test_the_database_restarted_mid_solve(cluster, solving):
    with down(cluster.postgres):
        assert cluster.status() == {"ok": False, "database": False}
        time.sleep(1)  # the worker reports twice a second
    solving.keep_the_best_so_far()
    wait_for(solving.is_over, "the run")
    solving.assert_issued_once_and_whole(attempts=1)


def test_the_database_restarted_mid_issue(cluster, day):
    day.load(SHEET)
    with cluster.holding_up_the_issue() as wait_until_held:
        day.request()
        wait_until_held()
        with down(cluster.postgres):
            cluster.worker.wait_to_say("raised unexpected")
    assert day.runs() == [("running", 1)]
    assert day.versions() == []
    day.age_the_lease()
    cluster.tick_until(day.is_over, "the second attempt")
    day.assert_issued_once_and_whole(attempts=2)


def test_a_mail_server_that_is_down(cluster, day):
    day.load(SHEET)
    cluster.query("UPDATE district_farmer SET email = 'ana@district.test' WHERE name = 'Ana'")
    with down(cluster.mail):
        day.request()
        failed = f"SELECT 1 FROM scheduling_mail {day.where} AND error != '' AND sent_at IS NULL"
        cluster.tick_until(lambda: cluster.query(failed), "the message to fail")
        day.assert_issued_once_and_whole(attempts=1)
    assert cluster.status()["mail_delayed"] == 1
    cluster.query("DELETE FROM scheduling_mailpause; UPDATE scheduling_mail SET due_at = now()")
    cluster.tick_until(lambda: cluster.query("SELECT 1 FROM scheduling_mail WHERE due_at IS NULL"), "the message")
    cluster.query("UPDATE district_farmer SET email = ''")
    [message] = cluster.mail.received
    assert message["To"] == "ana@district.test"
    assert "Setor 2" in message.get_content()


def test_a_slow_mail_server_holds_up_no_run(cluster, day):
    """The worker has two slots, and there are two messages to hold them with."""
    day.load(SHEET)
    cluster.mail.received.clear()
    with cluster.mail.holding_its_answers():
        for count in 1, 2:
            cluster.query(
                "INSERT INTO scheduling_mail (date, address, topic, text, due_at, attempts, error)"
                f" VALUES ('{day.date}', 'maria@district.test', 'topic {count}', 'Text.', now(), 0, '')"
            )
            cluster.tick_until(lambda: cluster.mail.received, "a message to be taken")
            task = cluster.send("send_mail")
            cluster.worker.wait_to_say(f"[{task}] succeeded")
        day.request()
        cluster.tick_until(day.is_over, "the run")
        assert cluster.query(f"SELECT 1 FROM scheduling_mail {day.where} AND sent_at IS NOT NULL") == []
    day.assert_issued_once_and_whole(attempts=1)
    cluster.tick_until(lambda: not cluster.query("SELECT 1 FROM scheduling_mail WHERE due_at IS NOT NULL"), "the mail")
    assert len(cluster.mail.received) == 2


def test_the_soft_time_limit_ends_a_run_and_is_not_taken_for_a_failed_search(cluster, solving):
    """In place of waiting for the limit, the worker is asked to give its signal to the task."""
    task = re.findall(r"execute_run\[([\w-]+)\] received", cluster.worker.output())[-1]
    with Celery(broker=cluster.redis.url, set_as_current=False) as app:
        app.control.revoke(task, terminate=True, signal="SIGUSR1")
    wait_for(solving.is_over, "the run")
    assert solving.runs() == [("failed", 1)]
    assert solving.versions() == []
    cluster.worker.wait_to_say("SoftTimeLimitExceeded")


def test_redis_emptied(cluster, day):
    day.load(SHEET)
    cluster.worker.signal(signal.SIGSTOP)
    cluster.redis.client.client_kill_filter(_type="normal")  # or the worker's pending read would take the message
    day.request()
    assert cluster.redis.client.llen("celery") >= 1
    cluster.redis.client.flushall()
    cluster.worker.signal(signal.SIGCONT)
    cluster.tick_until(day.is_over, "the run")
    day.assert_issued_once_and_whole(attempts=1)


def test_redis_down_for_a_while(cluster, day):
    day.load(SHEET)
    with cluster.start_service("beat") as beat:
        beat.wait_to_say("beat: Starting")
        with down(cluster.redis):
            day.request()
            beat.wait_to_say("rror")
            assert day.runs() == [("queued", 0)]
        wait_for(day.is_over, "the same beat and worker to carry on")
    day.assert_issued_once_and_whole(attempts=1)


def test_redis_that_stops_answering_holds_up_no_request(cluster, day):
    day.load(SHEET)
    cluster.redis.process.signal(signal.SIGSTOP)
    try:
        day.request()
    finally:
        cluster.redis.process.signal(signal.SIGCONT)
    cluster.tick_until(day.is_over, "the run")
    day.assert_issued_once_and_whole(attempts=1)


def test_two_beats_and_two_workers_plan_the_night_once(cluster, day):
    night = Day(cluster, cluster.tonight)
    night.load(SHEET)
    with cluster.start_service("worker") as other:
        other.wait_to_say(" ready.")
        with cluster.start_service("beat") as first, cluster.start_service("beat") as second:
            for beat in first, second:
                beat.wait_to_say("Sending due task")
            for _ in range(8):
                cluster.send("tick")
            wait_for(night.is_over, "the night")
            wait_for(lambda: not cluster.redis.client.llen("celery"), "every tick to be taken")
        assert "raised unexpected" not in other.output()
    night.assert_issued_once_and_whole(attempts=1)
    assert cluster.status().items() >= {"clock": True, "worker": True, "next_issued": True}.items()
    assert list(cluster.elsewhere.iterdir()) == []


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM], ids=["killed", "terminated"])
def test_serve_on_sqlite_ended_mid_solve_and_started_again(install, ending):
    day = Day(install, LATER)
    install.init_district(FLOW_LIMIT)
    day.load(crowded_sheet())
    install.serve()
    day.request()
    day.wait_until_solving()
    install.server.signal(ending)
    install.server.popen.wait(60)
    assert day.runs() == [("running" if ending == signal.SIGKILL else "queued", 1)]
    assert day.versions() == []
    day.age_the_lease()
    install.serve()
    day.keep_the_best_so_far()
    wait_for(day.is_over, "the second attempt")
    day.assert_issued_once_and_whole(attempts=2)
    assert install.query("PRAGMA integrity_check") == [("ok",)]
