"""The parts of the Demand page."""
