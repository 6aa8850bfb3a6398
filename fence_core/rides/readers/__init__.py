"""Logs to counts. No message from here quotes a cell: it could be an id or a ride."""
