"""What the district's records allow and charge on one day."""
