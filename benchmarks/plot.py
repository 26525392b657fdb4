"""How quickly each method closes in on the best known cost, one panel an instance."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from benchmarks.comparison import METHODS, Comparison
from benchmarks.traces import NEAR

_COLOURS = dict(zip(METHODS, ("#777777", "#0072b2", "#56b4e9", "#d55e00", "#e69f00"), strict=True))
_FLOOR = 0.01  # per cent: a log scale has no zero


def draw(rows: Sequence[Comparison], path: Path) -> None:
    across = min(4, len(rows))
    down = -(-len(rows) // across)
    figure = Figure((max(7, 2.8 * across), 2.2 * down + 0.9), layout="constrained")
    panels = figure.subplots(down, across, sharex=True, sharey=True, squeeze=False)
    for panel, row in zip(panels.flat, rows, strict=False):
        for method, trace in row.traces.items():
            if not trace.history:
                continue
            times, costs = zip(*trace.history, (trace.seconds, trace.history[-1][1]), strict=True)
            excess = [max(100 * (cost / row.best_known - 1), _FLOOR) for cost in costs]
            style = {"color": _COLOURS[method], "zorder": 3 if method == "hybrid" else 2}
            panel.step(times, excess, "o-", where="post", markevery=[-1], markersize=4, **style)
        panel.axhline(100 * NEAR, color="black", linewidth=0.6, linestyle=":")
        panel.set(title=row.name, xscale="log", yscale="log")
        panel.spines[["top", "right"]].set_visible(False)
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_formatter("{x:g}")
    keys = [Line2D([], [], color=colour, label=method) for method, colour in _COLOURS.items()]
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False)
    figure.supxlabel("Seconds (a dot marks the end of a run)", fontsize="medium")
    figure.supylabel("% above the best known", fontsize="medium")
    figure.savefig(path, dpi=120)
