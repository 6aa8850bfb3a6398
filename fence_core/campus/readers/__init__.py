"""A planner's tables as layers."""
