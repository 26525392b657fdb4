"""Tells low usage from missing usage: late starts, gaps, and a last period that was cut short.

Each function takes a row for each series and a column for each period, with NaN for no entry.
"""

import numpy as np

from solver.arrays import Bools, Floats

# Idle periods at the start are a late start if chance would leave them so this seldom.
_UNLIKELY = 0.001
# A steady series has entries in this share of its periods, with a mean of twice their spread.
_MOSTLY, _STEADY = 0.75, 2.0
_FEWEST_STEADY = 3  # periods that can show it
# The last period was cut short if its usage is below this share of the lowest in those before.
_CUT_SHORT, _PERIODS_COMPARED, _FEWEST_COMPARED = 0.75, 12, 5


def before_start(usage: Floats) -> Bools:
    """The periods before a series began."""
    used, periods = usage > 0, usage.shape[1]
    first = used.argmax(axis=1)
    later = periods - first
    # The chance that all its used periods fall so late, were they spread at random.
    chance = (later / periods) ** used.sum(axis=1)
    start = np.where(chance < _UNLIKELY, first, 0)
    steady = _is_steady(np.where(used, usage, np.nan), np.arange(periods) >= first[:, None])
    start = np.where(steady & (later >= _FEWEST_STEADY), first, start)
    if _types_zeros(usage):
        start = np.maximum(start, (~np.isnan(usage)).argmax(axis=1))
    return np.arange(periods) < start[:, None]


def unknown_gaps(usage: Floats, started: Bools, is_wide: bool) -> Bools:
    """Of the periods without an entry, those that are more likely unknown than idle.

    A list has no row for what was not used, so there only a period without any rows is in doubt.
    """
    gaps = np.isnan(usage) & started
    if _types_zeros(usage):
        return gaps
    return gaps & _is_steady(usage, started)[:, None] & (is_wide | np.isnan(usage).all(axis=0))


def _types_zeros(usage: Floats) -> bool:
    """Whether the sheet shows an idle period as 0 more often than it leaves one blank."""
    blank = np.isnan(usage)
    return bool((usage == 0).sum() > (blank & (~blank).cumsum(axis=1).astype(bool)).sum())


def _is_steady(usage: Floats, started: Bools) -> Bools:
    """The series in which an idle period would be a surprise."""
    count = np.maximum((~np.isnan(usage) & started).sum(axis=1), 1)
    entries = np.where(started, usage, np.nan)
    mean = np.nansum(entries, axis=1) / count
    spread = np.sqrt(np.nansum((entries - mean[:, None]) ** 2, axis=1) / count)
    return (count >= _MOSTLY * started.sum(axis=1)) & (mean >= _STEADY * spread)


def is_cut_short(usage: Floats) -> bool:
    """Whether the last period looks like a part of one, as in an export of the month to date."""
    recent = usage[:, -_PERIODS_COMPARED - 1 :]
    recent = recent[~np.isnan(recent).any(axis=1)]
    *before, last = recent.sum(axis=0)
    if len(before) < _FEWEST_COMPARED:
        return False
    return bool(last < min(_CUT_SHORT * min(before), np.mean(before) - 4 * np.std(before)))
