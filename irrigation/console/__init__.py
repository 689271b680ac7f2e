"""The operator's pages for all that the district knows."""
