"""Routes of the register: farmers, properties, sectors, canals, crops, soils and stations."""
