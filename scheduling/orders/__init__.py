"""The service order as the farmer gets it. Pages, paper, e-mail and calendars share the wording that is here."""
