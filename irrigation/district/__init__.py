"""The register, the tariff, the outorga and the demand of each day."""
