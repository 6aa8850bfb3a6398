"""A planner's own table of walking distances."""
