"""The balance and the messages of the torus in 3D, and a model of a cluster that rests on them."""

import dataclasses
import math

from .ranks import Traffic, traffic
from .runs import TORUS_3D, Program, print_table

# The assumed cluster. Its cores are slower than an idle one, as they share their memory.
POINT_STAGES_PER_SECOND = 8e6
SECONDS_PER_MESSAGE = 2e-6
BYTES_PER_SECOND = 0.5e9
SECONDS_PER_DOUBLING = 4e-6

COUNTED_RANKS = 32


@dataclasses.dataclass
class Counts:
    """Of the mean rank in one of the shortest steps."""
    cells: float
    point_stages: float
    balance: float
    sent: Traffic

    def work(self, cells: float) -> float:
        return self.point_stages * cells / self.cells / POINT_STAGES_PER_SECOND

    def seconds(self, cells: float, n_ranks: int) -> float:
        """With `cells` on each rank. Its pieces keep their shapes and their neighbours."""
        return (self.work(cells) / self.balance + self.sent.messages * SECONDS_PER_MESSAGE
                + self.sent.size * math.pow(cells / self.cells, 2 / 3) / BYTES_PER_SECOND
                + self.sent.reductions * math.log2(n_ranks) * SECONDS_PER_DOUBLING)

    def efficiency(self, cells: float, n_ranks: int) -> float:
        return self.work(cells) / self.seconds(cells, n_ranks)


def count(wform: Program, local_steps: bool) -> Counts:
    run, sent = traffic(wform, COUNTED_RANKS, "torus.prm",
                        {**TORUS_3D, "Time/Local steps": str(local_steps).lower()},
                        (1, 2) if local_steps else (0.25, 0.5))
    summary = run.summary
    return Counts(summary["cells"] / COUNTED_RANKS,
                  run.point_stages / summary["steps"] / COUNTED_RANKS, summary["load_balance"],
                  sent)


def scaling(wform: Program) -> None:
    plain, local = count(wform, False), count(wform, True)
    print_table(("Steps", "Balance", "Point-stages", "Messages", "MB sent", "Reductions"), (
        [name, f"{counts.balance:.2f}", f"{counts.point_stages:,.0f}",
         f"{counts.sent.messages:.0f}", f"{counts.sent.size / 1e6:.2f}",
         f"{counts.sent.reductions:.1f}"]
        for name, counts in (("Global", plain), ("Local", local))))

    def row(cells: int, n_ranks: int) -> list[str]:
        return [f"{n_ranks:,}", f"{cells:,}",
                *(f"{counts.efficiency(cells, n_ranks):.0%}" for counts in (plain, local)),
                f"{plain.seconds(cells, n_ranks) / local.seconds(cells, n_ranks):.1f}"]

    header = ("Ranks", "Cells on a rank", "Efficiency with global steps", "With local steps",
              "Gain from local steps")
    print_table(header, (row(cells, n) for cells in (512, 4096) for n in (100, 10_000)))
    print_table(header, (row(192 * 128 * 128 // n, n) for n in (100, 1000, 10_000)))
