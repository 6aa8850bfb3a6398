"""Who is timetabled to be where, and when."""
