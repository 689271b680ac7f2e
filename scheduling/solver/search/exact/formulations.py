"""M1, M2 and M3 as linear integer programmes, with the district's other rules added."""

import numpy as np

from scheduling.solver.search.exact.programme import Formulation, Programme, keep_the_limits, kinds
from scheduling.solver.search.model import Floats, Ints, Model, as_bits


def by_window(model: Model, counts_starts: bool) -> Formulation:
    """A variable for each sector and window. M2's product of two is made linear by start[j] ≥ run[j] - run[j - 1].

    Sectors whose starts neither cost nor count are taken a kind at a time.
    """
    windows, programme = model.limit.shape[1], Programme()
    has_starts = (model.max_blocks < model.hours) | counts_starts
    members = kinds(model, apart=has_starts)
    sectors, sizes = np.array([kind[0] for kind in members]), np.array([len(kind) for kind in members])
    run = programme.add_columns(model.hour_cost[sectors], sizes[:, None] * as_bits(model.allowed[sectors], windows))
    hours = sizes * model.hours[sectors]
    programme.link(programme.add_rows(hours, hours)[:, None], run, 1.0)
    masks = np.tile(1 << np.arange(windows), len(sectors))
    keep_the_limits(programme, model, run.ravel(), np.repeat(sectors, windows), masks)

    starting, runs = sectors[has_starts[sectors]], run[has_starts[sectors]]
    start = programme.add_columns(model.hour_cost[starting] * counts_starts, 1, whole=False)
    rises = programme.add_rows(np.zeros(start.shape), np.inf)
    programme.link(rises, start, 1.0)
    programme.link(rises, runs, -1.0)
    programme.link(rises[:, 1:], runs[:, :-1], 1.0)
    limited = model.max_blocks[starting] < model.hours[starting]
    programme.link(programme.add_rows(0, model.max_blocks[starting[limited]])[:, None], start[limited], 1.0)

    def masks_of(solution: Floats) -> Ints:
        """A kind's hours are dealt round its sectors. No window has more than a round, so none gets one twice."""
        masks = np.zeros_like(model.flow)
        for kind, counts in zip(members, np.rint(solution[run]).astype(np.int64), strict=True):
            masks[kind] = np.repeat(1 << np.arange(windows), counts).reshape(-1, len(kind)).sum(axis=0)
        return masks

    return Formulation(programme, masks_of)


def by_block(model: Model) -> Formulation | None:
    """A variable for each kind and first window, which needs none of M3's big numbers. None if a kind has no place."""
    windows, programme, members = model.limit.shape[1], Programme(), kinds(model)
    sectors, sizes = np.array([kind[0] for kind in members]), np.array([len(kind) for kind in members])
    hours = model.hours[sectors]
    blocks = ((1 << hours[:, None]) - 1) << np.minimum(np.arange(windows), windows + 1 - hours[:, None])
    fits = blocks & model.allowed[sectors, None] == blocks
    if not fits.any(axis=1).all():
        return None
    kind, first = np.nonzero(fits)
    sums = np.pad(model.hour_cost[sectors].cumsum(axis=1), [(0, 0), (1, 0)])
    columns = programme.add_columns(sums[kind, first + hours[kind]] - sums[kind, first], sizes[kind])
    programme.link(programme.add_rows(sizes, sizes)[kind], columns, 1.0)
    keep_the_limits(programme, model, columns, sectors[kind], blocks[fits])

    def masks_of(solution: Floats) -> Ints:
        masks = np.zeros_like(model.flow)
        masks[np.concatenate(members)] = np.repeat(blocks[fits], np.rint(solution[columns]).astype(np.int64))
        return masks

    return Formulation(programme, masks_of)
