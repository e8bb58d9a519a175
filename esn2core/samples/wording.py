"""Phrases that the notes and the error messages share."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    """Text from the file, on one line and short enough for a message."""
    shown = "".join(character if character.isprintable() else " " for character in text[:60])
    return f"'{shown.strip()}{'…' if len(text) > 60 else ''}'"


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(map(quoted, names[:10]))
    return f"{shown} and {len(names) - 10:,} more" if len(names) > 10 else shown
