"""A registrar's tables as a timetable."""
