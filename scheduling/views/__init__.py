"""The pages of a day, of the reports and of a farmer. Each reads a request, calls plain functions and renders."""
