"""Observed rides: an operator's log or a hand count, kept as counts by cell."""
