"""The days ahead: their demand against the limits, estimated without planning them."""
