"""Routes of the register: farmers, properties, sectors, pumps, canals, crops, soils and stations."""
