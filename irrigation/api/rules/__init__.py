"""Routes of the rules: tariffs, tariff flags, holidays, outorgas and restrictions."""
