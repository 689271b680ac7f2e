"""Integer programmes, on HiGHS."""
