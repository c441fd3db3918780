"""The hour that local clocks repeat in autumn and skip in spring, in times that name no zone."""

import datetime
import zoneinfo

import pandas as pd

_HOUR = datetime.timedelta(hours=1)
# A century of them, at one value a minute.
_MOST_TIMES = 6000


def _set_back(time: datetime.datetime, zone: zoneinfo.ZoneInfo) -> datetime.timedelta:
    """How far the clocks go back at a local time: negative if they go forward, and zero if they do not change."""
    before, after = (time.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1))
    assert before is not None and after is not None
    return before - after


def at_clock_changes(times: pd.Index, among: pd.Index, *, repeated: bool) -> bool:
    """Whether the clocks of some one zone repeat all these times, or else skip them all. `among` is the whole index.

    A meter may stamp each interval with its end, so the hour after the change counts too.
    """
    if isinstance(among, pd.PeriodIndex):
        times, among = times.to_timestamp(), among.to_timestamp()
    if not isinstance(among, pd.DatetimeIndex) or among.tz is not None or len(times) > _MOST_TIMES:
        return False
    if not among.unique().sort_values().diff().median() <= _HOUR:
        return False
    local, change = times.floor("s").to_pydatetime(), _HOUR if repeated else -_HOUR
    return any(
        all(change in (_set_back(time, zone), _set_back(time - _HOUR, zone)) for time in local)
        for zone in map(zoneinfo.ZoneInfo, zoneinfo.available_timezones())
    )
