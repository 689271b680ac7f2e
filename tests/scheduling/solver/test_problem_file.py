import gzip
import json
import re

import pytest

from scheduling.solver import ProblemError, dump_problem, parse_problem, problem_file, read_problem
from tests.scheduling.solver.problems import random_problem

SECTOR = {"id": "a", "property": "A", "flow": 1, "power": 1, "hours": 1}
GOOD = {"energy_price": [1, 2], "water_price": [0, 0], "flow_limit": [5, 5], "sectors": [SECTOR]}


def canal(name, parent):
    return {"id": name, "parent": parent, "flow_limit": [1, 1]}


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: b"\xef\xbb\xbf" + content])
def test_a_problem_is_read_back(tmp_path, pack):
    data = dump_problem(random_problem(1, sectors=12, rules=True))
    (tmp_path / "problem").write_bytes(pack(json.dumps(data).encode()))
    assert dump_problem(read_problem(tmp_path / "problem")) == data


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"energy_price": [1]}, "energy_price: has 1 values for 2 windows"),
        ({"flow_limit": [5]}, "flow_limit: has 1 values for 2 windows"),
        ({"water_price": [0, float("nan")]}, "water_price[1]: must be a number"),
        ({"flow_limit": [5, float("inf")]}, "flow_limit[1]: must be a number"),
        ({"volume_limit": -1}, "volume_limit: must be a number"),
        ({"volume_limt": 1}, "volume_limt: unknown key; did you mean volume_limit?"),
        ({"sectors": {}}, "sectors: must be a list"),
        ({"sectors": [SECTOR, SECTOR]}, "sectors[1].id: 'a' is repeated"),
        ({"sectors": [{"id": "a"}]}, "sectors[0].property: is missing"),
        ({"sectors": [SECTOR | {"flow": -1}]}, "sectors[0].flow: must be a number"),
        ({"sectors": [SECTOR | {"power": True}]}, "sectors[0].power: must be a number"),
        ({"sectors": [SECTOR | {"hours": 1.5}]}, "sectors[0].hours: must be a whole number"),
        ({"sectors": [SECTOR | {"hours": 3}]}, "sectors[0].hours: 3 is more than the day's 2 windows"),
        ({"sectors": [SECTOR | {"canal": "c"}]}, "sectors[0].canal: unknown canal 'c'"),
        ({"sectors": [SECTOR | {"tariff": "t"}]}, "sectors[0].tariff: unknown tariff 't'"),
        ({"sectors": [SECTOR | {"allowed": [2]}]}, "sectors[0].allowed: there is no window 2"),
        ({"canals": [canal("a", "b"), canal("b", "a")]}, "canals[0].parent: the canals form a loop"),
        ({"canals": [canal("a", "b")]}, "canals[0].parent: unknown canal 'b'"),
    ],
)
def test_a_malformed_problem_is_refused_by_its_field(change, message):
    with pytest.raises(ProblemError, match="^" + re.escape(message)):
        parse_problem(GOOD | change)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not JSON"),
        (b"[]", "must be a JSON object"),
        (b"{}", "energy_price: is missing"),
        (b'{"sectors": [], "sectors": []}', "sectors: is given twice"),
        (b"[" * 100_000, "not JSON"),
        (gzip.compress(b"{}" * 999)[:-12], "cannot be read"),
        (b"[" + b"{}," * 700_000, "more than the limit of 200,000"),
    ],
    ids=range(7),
)
def test_a_broken_file_is_refused(tmp_path, content, message):
    (tmp_path / "problem").write_bytes(content)
    with pytest.raises(ProblemError, match=message):
        read_problem(tmp_path / "problem")


def test_the_size_limit_is_on_the_unpacked_bytes(tmp_path):
    (tmp_path / "problem").write_bytes(gzip.compress(b" " * 2**20) * ((problem_file.MAX_BYTES >> 20) + 1))
    with pytest.raises(ProblemError, match="over the limit of 64 MiB"):
        read_problem(tmp_path / "problem")
