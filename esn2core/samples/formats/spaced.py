"""Text whose cells are separated by spaces, where a wide number can touch the one before it."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

_WORD = re.compile(r"\S+")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?")
_FEWEST_LINES = 2
_AGREEING_SHARE = 0.9


@dataclass(frozen=True)
class FixedWidths:
    """The number of cells in a row, and the positions at which fixed-width numbers end."""

    cells: int = 0
    ends: tuple[int, ...] = ()

    @classmethod
    def of(cls, lines: Iterable[str]) -> "FixedWidths":
        """Learn the widths from the lines with the most numbers, since no numbers touch there.

        At least two lines must agree on where the numbers end.
        """
        found: Counter[FixedWidths] = Counter()
        for line in lines:
            words = list(_WORD.finditer(line[:10_000]))
            found[cls(len(words), tuple(w.end() for w in words if _NUMBER.fullmatch(w[0])))] += 1
        repeated = [widths for widths, count in found.items() if count >= _FEWEST_LINES]
        best = max(repeated, key=lambda widths: (len(widths.ends), found[widths]), default=cls())
        rivals = sum(count for widths, count in found.items() if len(widths.ends) == len(best.ends))
        return best if found[best] >= _AGREEING_SHARE * rivals else cls()

    def tidied(self, line: str) -> str:
        """The line with tabs turned into spaces, and a space put between numbers that touch."""
        if len(self.ends) > 1 and len(line.split()) < self.cells:
            pieces = [line[a:b] for a, b in zip((0, *self.ends), (*self.ends, None), strict=True)]
            last_words = (piece.rpartition(" ")[2] for piece in pieces[:-1])
            if all(map(_NUMBER.fullmatch, last_words)) and len(line.rstrip()) >= self.ends[-1]:
                parted = " ".join(pieces)
                line = parted if len(parted.split()) == self.cells else line
        # R's write.table escapes a quotation mark with a backslash.
        return line.strip().replace("\t", " ").replace('\\"', '""') + "\n"
