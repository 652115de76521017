"""The spectra of columns of a run's history."""

import numpy as np
from matplotlib.figure import Figure  # type: ignore

from .curves import history_panels, stacked_axes
from .harmonics import LOBE, Signal
from .options import Options
from .run import Array, PlotError, Run

# The unit of time is G M / c^3 for the mass of the sun, 4.925491 microseconds.
KILOHERTZ = 1 / 4.925491e-3

# Enough for a drift and one wave.
LEAST_ROWS = 16


def signal_of(time: Array, values: Array, name: str, options: Options) -> Signal:
    start, end = options.during or (-np.inf, np.inf)
    used = (time >= start) & (time <= end) & np.isfinite(values)
    time, first = np.unique(time[used], return_index=True)
    if len(time) < LEAST_ROWS:
        raise PlotError(f"a spectrum needs {LEAST_ROWS} rows, but '{name}' has {len(time)}"
                        + (f" from t = {start:g} to {end:g}" if options.during else "")
                        + "; Output/History interval sets how many a run writes")
    return Signal(time, values[used][first])


def draw(figure: Figure, run: Run, options: Options) -> str:
    """Also prints the peaks."""
    table = run.table("history.csv")
    panels = history_panels(table, options.field or ["max_density"])
    unit = " kHz" if options.khz else ""
    right = 0.0

    for axes, (label, curves) in zip(stacked_axes(figure, len(panels), options), panels.items()):
        (name, values), = curves.items()
        signal = signal_of(table["time"], values, name, options)
        width = (KILOHERTZ if options.khz else 1) / signal.span
        frequencies, amplitudes = width * signal.frequencies, signal.spectrum()
        low, high = options.window or (0, frequencies[-1])
        seen = (frequencies >= low) & (frequencies <= high)
        if not seen.any():
            raise PlotError("the window holds no part of the spectrum, which goes from 0 to "
                            f"{frequencies[-1]:.6g}{unit}")

        peaks = signal.peaks(8 if options.peaks is None else options.peaks,
                             low / width, high / width)
        print(f"{name}: {len(peaks)} peak{'' if len(peaks) == 1 else 's'}; a bin is "
              f"{width:.4g}{unit}")
        for peak in peaks:
            place = width * peak.frequency
            print(f"  frequency {place:.7g}{unit}, amplitude {peak.amplitude:.3g}")
            axes.annotate(f"{place:.5g}", (place, np.interp(place, frequencies, amplitudes)),
                          xytext=(0, 3), textcoords="offset points", ha="center", fontsize="small",
                          rotation=90)

        if peaks and not options.window:
            seen &= signal.frequencies <= 1.3 * peaks[-1].frequency + 2 * LOBE
        right = max(right, frequencies[seen][-1])
        axes.plot(frequencies, amplitudes, linewidth=1.2)
        top = amplitudes[seen].max()
        if top > 0 and options.scale != "linear":
            axes.set_yscale("log", nonpositive="mask")
            # The zeros between the side lobes would take up most of the height.
            bottom = max(np.quantile(amplitudes[seen], 0.1), 1e-16 * top)
            axes.set_ylim(options.range or (bottom / 3, top * max(3 * top / bottom, 10) ** 0.2))
        else:
            axes.set_ylim(options.range or (0, 1.2 * top or 1))
        axes.set_ylabel(f"amplitude of {label}")
    axes.set(xlim=options.window or (0, right),
             xlabel="frequency in kHz" if options.khz else "frequency")
    return run.title()
