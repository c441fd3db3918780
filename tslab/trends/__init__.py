"""Trend and seasonality: regression on time, linear filters, decompositions and exponential smoothing."""
