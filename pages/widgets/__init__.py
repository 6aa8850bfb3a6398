"""The shell, map, charts and controls that the pages share."""
