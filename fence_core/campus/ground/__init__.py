"""Where a fence can be painted, and its outline there."""
