"""The one kind of error that is meant for the user."""


class InputError(ValueError):
    """An error in the input, with a message that says what is wrong or missing.

    It is a `ValueError`. Any other exception is a fault of the program.

    Examples
    --------
    >>> from esn2core import InputError, zeta
    >>> try:
    ...     zeta(7, 0.0)
    ... except InputError as error:
    ...     print(error)
    order must be 0, 1, 2, 3 or 4, got 7
    """
