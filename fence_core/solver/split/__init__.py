"""The search and the bound where riders split over fences: space limits and size costs."""
