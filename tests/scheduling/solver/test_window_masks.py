from scheduling.solver.window_masks import blocks_in, mask_of, windows_in


def test_a_window_that_is_listed_twice_sets_its_bit_once():
    assert mask_of([3, 0, 3]) == 0b1001


def test_windows_come_back_in_order():
    assert windows_in(mask_of([47, 0, 5])) == [0, 5, 47]


def test_blocks_are_the_runs_of_consecutive_windows():
    assert blocks_in(mask_of([0, 1, 4, 22, 23])) == [range(2), range(4, 5), range(22, 24)]


def test_an_empty_mask_has_no_block():
    assert blocks_in(0) == []
