"""Something happened: who it affects, recording it, and the new versions that follow."""
