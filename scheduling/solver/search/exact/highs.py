"""Solve an integer programme and report each step of it. Run as a script, it does so for the process that started it.

It imports nothing of the project, so that it starts quickly.
"""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

# The fields of `mip_runner.MipStep`, as a plain tuple: the parent could not unpickle a class of this script.
Step = tuple[str, float, Any]
ENDS = {highspy.HighsModelStatus.kOptimal: "optimal", highspy.HighsModelStatus.kInfeasible: "infeasible"}


def quiet_highs(**options: Any) -> Any:
    """On one thread, because the first solve in a process fixes the count, and so that a solve can be repeated."""
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def solve_programme(arrays: dict[str, Any], report: Callable[[Step], bool]) -> None:
    """`report` answers False to stop the solve."""
    highs = quiet_highs(mip_rel_gap=0.0, mip_abs_gap=1e-7, mip_feasibility_tolerance=1e-7, **arrays["options"])
    columns = len(arrays["cost"])
    rows = len(arrays["row_lower"])
    order = np.argsort(arrays["columns"], kind="stable")
    starts = np.searchsorted(arrays["columns"][order], np.arange(columns))
    highs.passModel(
        columns,
        rows,
        len(order),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0,  # the objective's offset
        arrays["cost"],
        np.zeros(columns),  # the columns' lower bounds
        arrays["upper"],
        arrays["row_lower"],
        arrays["row_upper"],
        starts,
        arrays["rows"][order],
        arrays["values"][order],
        arrays["whole"],
    )

    def on_interrupt(event: Any) -> None:
        event.interrupt(not report(("working", event.data_out.mip_dual_bound, None)))

    def on_improvement(event: Any) -> None:
        report(("working", -math.inf, np.array(event.data_out.mip_solution)))

    highs.cbMipInterrupt.subscribe(on_interrupt)
    highs.cbMipImprovingSolution.subscribe(on_improvement)
    highs.run()
    state = ENDS.get(highs.getModelStatus(), "failed")
    if state == "optimal":
        report((state, highs.getObjectiveValue(), np.array(highs.getSolution().col_value)))
    else:
        report((state, -math.inf, None))


def _serve_parent() -> None:
    arrays = pickle.load(sys.stdin.buffer)
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints a line now and then whatever its options say

    def die_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    def report(step: Step) -> bool:
        pickle.dump(step, pipe)
        pipe.flush()
        return True

    threading.Thread(target=die_with_parent, daemon=True).start()
    solve_programme(arrays, report)


if __name__ == "__main__":
    _serve_parent()
