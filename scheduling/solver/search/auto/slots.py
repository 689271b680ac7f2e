"""Choose which of a pump's sectors are placed anew, and which of those may split, for a programme of a given size."""

from scheduling.solver.search.bits import count, starts
from scheduling.solver.search.compiler import kernel_inline
from scheduling.solver.search.joint_dp import MAX_SLOTS, stage_count
from scheduling.solver.search.model import Ints, Model, sectors_of_pump
from scheduling.solver.search.pump_dp import PumpDP, fill_slot
from scheduling.solver.search.rng import Rng, random_below


@kernel_inline
def fill_slots_from(
    model: Model, dp: PumpDP, masks: Ints, rng: Rng, sector: int, most_slots: int, most_states: int
) -> tuple[int, int]:
    """Put the sector in slot 0, and others of its pump at random after it. Their `masks` stay possible.

    Taking in a sector comes before letting one split. Return how many slots are filled, and the windows of the rest.
    """
    on_pump = sectors_of_pump(model, model.pump[sector])
    fill_slot(model, dp, 0, sector, count(masks[sector]))
    if len(on_pump) == 1:
        return 1, 0
    states = _hold_to_one_block(dp, 0, masks[sector])
    slots, busy = 1, 0
    position = random_below(rng, len(on_pump))
    for _ in range(len(on_pump)):
        position = position + 1 if position + 1 < len(on_pump) else 0
        mate = on_pump[position]
        if mate == sector or not masks[mate]:
            continue
        if slots < min(most_slots, MAX_SLOTS):
            fill_slot(model, dp, slots, mate, count(masks[mate]))
            more_states = states * _hold_to_one_block(dp, slots, masks[mate])
            if more_states <= most_states:
                states = more_states
                slots += 1
                continue
        busy |= masks[mate]
    for slot in range(slots):
        max_blocks = model.max_blocks[dp.sector[slot]]
        stages = stage_count(dp.hours[slot], dp.max_blocks[slot])
        more_states = states // stages * stage_count(dp.hours[slot], max_blocks)
        if more_states <= most_states or slots == 1:
            dp.max_blocks[slot] = max_blocks
            states = more_states
    return slots, busy


@kernel_inline
def _hold_to_one_block(dp: PumpDP, slot: int, mask: int) -> int:
    """Unless it has more now. Return the slot's stages."""
    if count(starts(mask)) <= 1:
        dp.max_blocks[slot] = 1
    return stage_count(dp.hours[slot], dp.max_blocks[slot])
