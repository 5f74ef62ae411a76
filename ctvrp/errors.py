"""What the toolkit raises and warns with when the input is at fault."""


class InputError(ValueError):
    """Bad input or usage. The message is one sentence that says what, where and what to do."""


class InputWarning(UserWarning):
    """The input was read, but in a way that its author may not expect."""
