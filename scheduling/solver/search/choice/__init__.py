"""Choose each property's tariff together with its times: the timed search, with one more minimum."""
