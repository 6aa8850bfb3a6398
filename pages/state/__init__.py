"""One browser tab's project and its background work."""
