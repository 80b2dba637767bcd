"""What the blocks of one correction find wrong, gathered so that the user is told once."""

import numpy as np
import pandas as pd

from epicorrect.correction.flags import MEANINGS
from epicorrect.correction.intensity import ROUNDING, Intensity
from epicorrect.correction.methods.base import Testing
from epicorrect.schemas import suspicions
from epicorrect.schemas.errors import count, show, some, warn
from epicorrect.schemas.panel import Block, Mask, Panel, as_dates


class Tally:
    def __init__(self, panel: Panel) -> None:
        self.panel, series = panel, len(panel.keys)
        self.bits = np.zeros(len(panel.day), np.uint16)  # each row's flags, in the panel's order
        self.flagged = dict.fromkeys(MEANINGS, 0)
        self.frozen: list[np.ndarray] = []  # the rows on which frozen feeds began
        self.still_frozen: list[np.ndarray] = []
        self.moves = {name: np.zeros((2, series)) for name in ("cases", "tests")}
        self.excess, self.infected = np.zeros(series), np.zeros(series)

    def add(self, block: Block, testing: Testing, intensity: Intensity, more: dict[str, Mask]) -> None:
        part, bits, flags = block.panel, self.bits[block.rows], intensity.flags | more
        for position, name in enumerate(MEANINGS):
            if name in flags and (rows := int(np.count_nonzero(flags[name]))):
                self.flagged[name] += rows
                bits |= flags[name] * np.uint16(1 << position)
        if flags["frozen"].any():
            self.frozen.append(np.unique(intensity.frozen[flags["frozen"]]) + block.rows.start)
            self.still_frozen.append(intensity.frozen[flags["frozen"] & part.last] + block.rows.start)
        for name, moves in self.moves.items():
            moves[:, block.series] = suspicions.moves(part, part.floats(testing.counts[name]))
        self.excess[block.series] = intensity.excess

    def column(self) -> pd.Series:
        """Each row's flags as text, separated by commas, in the frame's order. A sound row has an empty string."""
        texts = [
            ",".join(name for position, name in enumerate(MEANINGS) if combination >> position & 1)
            for combination in range(int(self.bits.max()) + 1)
        ]
        return pd.Series(pd.Series(texts).array.take(self.panel.restore(self.bits)))

    def warn(self, missing_tests: str) -> None:
        """One warning for each flag in use, and for each suspicion."""
        panel = self.panel
        for name, (rises, falls) in self.moves.items():
            suspicions.warn_of_rises(panel, name, rises, falls)
        details = {"no_tests": " Infections are missing there." if missing_tests == "nan" else " a = 0 was used."}
        if self.frozen:
            details["frozen"] = self._frozen_dates()
        if (left := self.excess > ROUNDING).any():
            details["revised"] = (
                f" Earlier days were too few to absorb {count(self.excess.sum(), 'case')}{panel.series_names(left)}, "
                "which were left out."
            )
        by_series = np.bitwise_or.reduceat(self.bits, panel.starts)
        for position, (name, rows) in enumerate(self.flagged.items()):
            if rows:
                names = panel.series_names(by_series & (1 << position) > 0)
                warn(f"{count(rows, 'row')} flagged {name}{names}: {MEANINGS[name]}.{details.get(name, '')}")
        if (over := self.infected > 1).any():
            warn(
                f"Estimated infections exceed the whole population{panel.series_names(over)}. Reinfections explain "
                "some of that over years; otherwise the method does not suit this data."
            )

    def _frozen_dates(self) -> str:
        """A sentence on when the zeros began, for feeds that are still frozen or else for those that woke again."""
        still = np.concatenate(self.still_frozen)
        rows = still if len(still) else np.concatenate(self.frozen)
        names, dates = self.panel.labels(self.panel.series[rows]), pd.DatetimeIndex(as_dates(self.panel.day[rows]))
        starts = [f"{name} from {show(date)}".strip() for name, date in zip(names, dates, strict=True)]
        return f" {'Still frozen' if len(still) else 'Frozen for a time'}: {some(starts)}."
