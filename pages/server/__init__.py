"""What runs once in the server, before any page."""
