"""The spectra of columns of the history."""

import numpy as np
from matplotlib.axes import Axes  # type: ignore
from matplotlib.figure import Figure  # type: ignore

from wform import Error, Run
from wform.base import Array

from .harmonics import LOBE, Signal
from .histories import column, label_of
from .options import Options
from .panels import stacked_axes
from .runs import labelled, name_of, title

# The unit of frequency that goes with the unit of time, in each system.
FREQUENCIES = {"code": "", "cgs": " Hz", "astro": " kHz"}

# Enough for a drift and one wave.
LEAST_ROWS = 16


def signal_of(time: Array, values: Array, name: str, options: Options) -> Signal:
    start, end = options.during or (-np.inf, np.inf)
    used = (time >= start) & (time <= end) & np.isfinite(values)
    time, first = np.unique(time[used], return_index=True)
    if len(time) < LEAST_ROWS:
        raise Error(f"a spectrum needs {LEAST_ROWS} rows, but '{name}' has {len(time)}"
                    + (f" from t = {start:g} to {end:g}" if options.during else "")
                    + "; Output/History interval sets how many a run writes")
    return Signal(time, values[used][first])


def unit_of_frequency(options: Options) -> str:
    return FREQUENCIES["astro" if options.khz else options.units]


def draw_spectrum(axes: Axes, run: Run, key: str, name: str,
                  options: Options) -> tuple[Array, Array]:
    """Also prints the peaks. Returns the frequencies and amplitudes that are worth showing."""
    time, unit = run.history["time"], unit_of_frequency(options)
    signal = signal_of(time, column(run.history, key), key, options)
    width = 1 / signal.span
    if options.khz:
        width *= np.ptp(time) / np.ptp(Run(run.directory, "astro").history["time"])
    frequencies, amplitudes = width * signal.frequencies, signal.spectrum()
    low, high = options.window or (0, frequencies[-1])
    seen = (frequencies >= low) & (frequencies <= high)
    if not seen.any():
        raise Error("the window holds no part of the spectrum, which goes from 0 to "
                    f"{frequencies[-1]:.6g}{unit}")

    peaks = signal.peaks(8 if options.peaks is None else options.peaks, low / width, high / width)
    print(f"{key}{f' of {name}' if name else ''}: {len(peaks)} peak{'' if len(peaks) == 1 else 's'}"
          f"; a bin is {width:.4g}{unit}")
    line, = axes.plot(frequencies, amplitudes, linewidth=1.2, label=name)
    for peak in peaks:
        place = width * peak.frequency
        print(f"  frequency {place:.7g}{unit}, amplitude {peak.amplitude:.3g}")
        axes.annotate(f"{place:.5g}", (place, np.interp(place, frequencies, amplitudes)),
                      xytext=(0, 3), textcoords="offset points", ha="center", fontsize="small",
                      rotation=90, color=line.get_color() if name else None)

    if peaks and not options.window:
        seen &= signal.frequencies <= 1.3 * peaks[-1].frequency + 2 * LOBE
    return frequencies[seen], amplitudes[seen]


def draw(figure: Figure, runs: list[Run], options: Options) -> str:
    keys = options.field or ["max_density"]
    right = 0.0
    for axes, key in zip(stacked_axes(figure, len(keys), options), keys):
        frequencies, amplitudes = np.concatenate(
            [draw_spectrum(axes, run, key, name_of(run, runs) if len(runs) > 1 else "", options)
             for run in runs], axis=1)
        right, top = max(right, frequencies.max()), amplitudes.max()
        if top > 0 and options.allows_log:
            axes.set_yscale("log", nonpositive="mask")
            # The zeros between the side lobes would take up most of the height.
            bottom = max(np.quantile(amplitudes, 0.1), 1e-16 * top)
            axes.set_ylim(options.range or (bottom / 3, top * max(3 * top / bottom, 10) ** 0.2))
        else:
            axes.set_ylim(options.range or (0, 1.2 * top or 1))
        history = runs[0].history
        axes.set_ylabel(labelled(f"amplitude of {label_of(key, history)}", history, key))
        if len(runs) > 1:
            axes.legend(fontsize="small")
    unit = unit_of_frequency(options)
    axes.set(xlim=options.window or (0, right), xlabel="frequency" + (unit and f" in{unit}"))
    return title(runs)
