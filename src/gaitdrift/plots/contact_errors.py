"""Found contacts against true ones."""

import pandas as pd
from matplotlib.figure import Figure

from gaitdrift.plots.style import BLUE, ORANGE, new_figure


def errors_figure(errors: pd.DataFrame) -> Figure:
    """For running: both events' errors, and the contact and step times beside the true ones."""
    figure, (events, contact, step) = new_figure(1, 3, size=(10, 3.4))
    for detector, colour in (("published", ORANGE), ("auto", BLUE)):
        rows = errors[(errors.detector == detector) & (errors.gait == "running")]
        points = [(events, rows.initial_contact_error_ms, rows.final_contact_error_ms)]
        for ax, name in ((contact, "contact_time_s"), (step, "step_time_s")):
            points.append((ax, 1000 * rows[f"true_{name}"], 1000 * rows[name]))
        for ax, x, y in points:
            ax.plot(x, y, ".", color=colour, markersize=3, alpha=0.5, label=detector)
    events.plot(0, 0, "k+", markersize=12)
    events.set(title="Error of running contacts", xlabel="Initial contact (ms)", ylabel="Final contact (ms)")
    events.legend(markerscale=3)
    for ax, title in ((contact, "Contact time"), (step, "Step time")):
        ax.axline((ax.get_xlim()[0],) * 2, slope=1, color="k", linestyle="--", linewidth=0.8)
        ax.set(title=title, xlabel="True (ms)", ylabel="Found (ms)")
    return figure
