"""Demand and its spread from past usage, and how a stock policy would have done on that usage."""

from solver.forecasting.history import PERIOD_DAYS, Backtest, History
from solver.forecasting.smoothing import Forecast, forecast

__all__ = ["PERIOD_DAYS", "Backtest", "Forecast", "History", "forecast"]
