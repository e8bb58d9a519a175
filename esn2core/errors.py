"""The one kind of error that is meant for the user."""


class InputError(ValueError):
    """Something is wrong with the input, or missing from it, and the message says what.

    Any other exception is a fault of the program.
    """
