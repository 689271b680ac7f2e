"""Read the times of a plan file, for a solve that is to prefer them."""

from pathlib import Path

from scheduling.solver.plan import Plan
from scheduling.solver.problem import MAX_SHOWN, MAX_WINDOWS, ProblemError
from scheduling.solver.problem_file import as_whole, read_json
from scheduling.solver.times import HOUR, Block, joined

LAST_MINUTE = MAX_WINDOWS * HOUR


def read_previous_plan(path: str | Path) -> Plan:
    """Only its times are read, or in a file of the first release its windows."""
    data = read_json(path)
    key = "times" if isinstance(data, dict) and "times" in data else "windows"
    if not isinstance(data, dict) or not isinstance(data.get(key), dict):
        raise ProblemError("times: a plan maps each sector to its times, and this file does not")
    times = {}
    for sector_id, values in data[key].items():
        name = f"{key}[{sector_id[:MAX_SHOWN]!r}]"
        if not isinstance(values, list):
            raise ProblemError(f"{name}: must be a list")
        times[sector_id] = joined(_block(name, value) if key == "times" else _hour(name, value) for value in values)
    return Plan("feasible", {}, {}, None, None, None, method="", seed=0, iterations=0, seconds=0, times=times)


def _block(name: str, value: object) -> Block:
    match list(map(as_whole, value)) if isinstance(value, list) else None:
        case [int(on), int(off)] if 0 <= on < off <= LAST_MINUTE:
            return Block(on, off)
    raise ProblemError(f"{name}: each block must be [on, off], in whole minutes from the start of the day")


def _hour(name: str, value: object) -> Block:
    window = as_whole(value)
    if not isinstance(window, int) or not 0 <= window < MAX_WINDOWS:
        raise ProblemError(f"{name}: each window must be a whole number from 0 to {MAX_WINDOWS - 1}")
    return Block(window * HOUR, (window + 1) * HOUR)
