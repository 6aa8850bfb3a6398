"""A folder of parts for each page."""
