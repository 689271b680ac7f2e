class RefusalError(Exception):
    """What was asked cannot be done. The message is for the user, translated, and says why and what to do.

    One that can end a run is also stored, so its message is `translatable`.
    """
