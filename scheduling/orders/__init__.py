"""The service order as the farmer gets it."""
