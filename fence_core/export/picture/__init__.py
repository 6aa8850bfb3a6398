"""The map as a picture, for slides and paper. Sizes are in points."""
