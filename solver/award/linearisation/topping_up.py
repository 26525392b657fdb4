"""Surplus in One purchase, bought only to reach a deal's least spend."""

import numpy as np

from solver.arrays import Floats, sum_by
from solver.award.linearisation.segments import Segments, between
from solver.model.deals import Deals
from solver.model.economic import TOLERANCE


def topped_up(deals: Deals, segments: Segments, position: Floats) -> Floats:
    """Positions at which every deal reaches its least spend, if it can, with little to spare."""
    position = position.copy()
    spend = sum_by(segments.deal, between(segments.spend, position), len(deals))
    for deal in np.flatnonzero((spend > 0) & (spend < deals.least * (1 - TOLERANCE / 2))).tolist():
        rows = np.flatnonzero((segments.deal == deal) & (segments.spend[1] > segments.spend[0]))
        spends, costs = (
            np.diff(segments.spend[:, rows], axis=0)[0],
            np.diff(segments.cost[:, rows], axis=0)[0],
        )
        steps, lacking = segments.steps[rows], deals.least[deal] - spend[deal]
        if spends @ (1 - position[rows]) < lacking:
            continue
        while lacking > 0 and (position[rows] < 1).any():
            wanted = lacking / spends
            wanted = np.where(
                steps > 0, np.ceil(wanted * steps - 1e-9) / np.maximum(steps, 1), wanted
            )
            move = np.minimum(wanted, 1 - position[rows])
            # What a move costs for each unit of the lack that it makes up.
            useful = np.minimum(move * spends, lacking)
            row = np.divide(
                move * costs, useful, out=np.full(len(rows), np.inf), where=useful > 0
            ).argmin()
            if not useful[row] > 0:
                break
            position[rows[row]] += move[row]
            lacking -= move[row] * spends[row]
    return position
