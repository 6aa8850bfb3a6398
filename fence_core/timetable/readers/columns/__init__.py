"""Which of a timetable's columns hold its times, places and people."""
