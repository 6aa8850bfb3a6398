"""Kernels for problems whose riders split over fences: space limits and size costs."""
