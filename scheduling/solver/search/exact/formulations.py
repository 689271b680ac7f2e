"""M1, M2 and M3 as linear integer programmes, with the district's other rules added."""

import numpy as np

from scheduling.solver.search.exact.programme import Formulation, Programme, add_limit_rows, sector_kinds
from scheduling.solver.search.model import Floats, Ints, Model, as_bits


def window_formulation(model: Model, counts_starts: bool) -> Formulation:
    """A variable for each sector and window. M2's product of two is made linear by start[j] ≥ run[j] - run[j - 1].

    Sectors whose starts neither cost nor count are taken a kind at a time.
    """
    windows = model.limit.shape[1]
    programme = Programme()
    has_starts = (model.max_blocks < model.hours) | counts_starts
    kinds = sector_kinds(model, apart=has_starts)
    sectors = np.array([kind[0] for kind in kinds])  # one stands for its kind
    sizes = np.array([len(kind) for kind in kinds])
    run = programme.add_columns(model.hour_cost[sectors], sizes[:, None] * as_bits(model.allowed[sectors], windows))
    hours = sizes * model.hours[sectors]
    programme.add_entries(programme.add_rows(hours, hours)[:, None], run, 1.0)
    masks = np.tile(1 << np.arange(windows), len(sectors))
    add_limit_rows(programme, model, run.ravel(), np.repeat(sectors, windows), masks)

    starting = sectors[has_starts[sectors]]
    start_costs = model.hour_cost[starting] if counts_starts else np.zeros((len(starting), windows))
    _add_starts(programme, model, starting, run[has_starts[sectors]], start_costs)

    def masks_of(column_values: Floats) -> Ints:
        """A kind's hours are dealt round its sectors. No window has more than a round, so none gets one twice."""
        masks = np.zeros_like(model.flow)
        for kind, counts in zip(kinds, np.rint(column_values[run]).astype(np.int64), strict=True):
            masks[kind] = np.repeat(1 << np.arange(windows), counts).reshape(-1, len(kind)).sum(axis=0)
        return masks

    return Formulation(programme, masks_of)


def _add_starts(programme: Programme, model: Model, sectors: Ints, run: Ints, costs: Floats) -> None:
    """Add start[j] ≥ run[j] - run[j - 1] for these sectors, and Σ start ≤ max_blocks where that can bind."""
    start = programme.add_columns(costs, 1, whole=False)
    rises = programme.add_rows(np.zeros(start.shape), np.inf)
    programme.add_entries(rises, start, 1.0)
    programme.add_entries(rises, run, -1.0)
    programme.add_entries(rises[:, 1:], run[:, :-1], 1.0)
    is_limited = model.max_blocks[sectors] < model.hours[sectors]
    block_rows = programme.add_rows(0, model.max_blocks[sectors[is_limited]])
    programme.add_entries(block_rows[:, None], start[is_limited], 1.0)


def block_formulation(model: Model) -> Formulation | None:
    """A variable for each kind and first window, which needs none of M3's big numbers. None if a kind has no place."""
    windows = model.limit.shape[1]
    programme = Programme()
    kinds = sector_kinds(model)
    sectors = np.array([kind[0] for kind in kinds])  # one stands for its kind
    sizes = np.array([len(kind) for kind in kinds])
    hours = model.hours[sectors]
    blocks = ((1 << hours[:, None]) - 1) << np.minimum(np.arange(windows), windows + 1 - hours[:, None])
    fits = blocks & model.allowed[sectors, None] == blocks
    if not fits.any(axis=1).all():
        return None
    kind, first = np.nonzero(fits)
    sums = np.pad(model.hour_cost[sectors].cumsum(axis=1), [(0, 0), (1, 0)])
    columns = programme.add_columns(sums[kind, first + hours[kind]] - sums[kind, first], sizes[kind])
    programme.add_entries(programme.add_rows(sizes, sizes)[kind], columns, 1.0)
    add_limit_rows(programme, model, columns, sectors[kind], blocks[fits])

    def masks_of(column_values: Floats) -> Ints:
        masks = np.zeros_like(model.flow)
        masks[np.concatenate(kinds)] = np.repeat(blocks[fits], np.rint(column_values[columns]).astype(np.int64))
        return masks

    return Formulation(programme, masks_of)
