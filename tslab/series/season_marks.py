"""A time plot whose points are marked by their seasons."""

import numpy as np

from tslab.display.panel import GREY, PALETTE, Panel
from tslab.errors import InputError
from tslab.series.door import Observations
from tslab.series.seasons import _calendar

_MOST_MARKS = 600


def marked_time_panel(data: Observations) -> Panel:
    """Months and weekdays are marked by their initials, and other seasons by their numbers."""
    period = data.require_period("mark the seasons")
    if len(data) > _MOST_MARKS:
        raise InputError(
            f"{data.title} has {len(data):,} values, and more than {_MOST_MARKS} marks could not be read. "
            "Plot a stretch of it, or use ts.season_plot."
        )
    calendar = _calendar(data, period)
    by_name = bool(calendar.names) and all(name.isalpha() for name in calendar.names)
    panel = Panel("", data.time_label, data.axis_label).line(data.index, data.values, GREY, width=0.6)
    for season in np.unique(calendar.seasons).tolist():
        rows = (calendar.seasons == season) & ~np.isnan(data.values)
        mark = calendar.names[season][0] if by_name else str(season + calendar.first_number)
        panel.words(data.index[rows], data.values[rows], [mark] * int(rows.sum()), PALETTE[season % 5])
    return panel
