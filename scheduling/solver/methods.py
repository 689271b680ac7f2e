"""The methods by name. Their code is named by string, so that listing them does not load numba."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    code: str  # a generator under `scheduling.solver.search` that yields after each iteration
    iterations: int | None = None  # the limit when the caller gives no count of iterations
    seconds: float | None = None  # the limit when the caller gives neither


CATALOGUE = {
    "auto": Method("auto.method:auto", seconds=10),
    "hc": Method("published.methods:hc"),
    "hcbl": Method("published.methods:hcbl", iterations=100),
    "hcaleatbl": Method("published.methods:hcaleatbl", iterations=100),
    "grasp": Method("published.methods:grasp", iterations=100),
    "grasp-vnd": Method("published.methods:grasp_vnd", iterations=100),
    "ils": Method("published.methods:ils"),
    "ils-hcaleat": Method("published.methods:ils_hcaleat"),
    "ils-vnd": Method("published.methods:ils_vnd"),
    "m1": Method("exact.methods:m1", seconds=60),
    "m2": Method("exact.methods:m2", seconds=60),
    "m3": Method("exact.methods:m3", seconds=60),
}
METHODS = tuple(CATALOGUE)
