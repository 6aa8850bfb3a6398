"""Rewrite data/demo."""

from pathlib import Path

from data.demo_maker.rides import write_rides
from data.demo_maker.writing import write_demo

folder = Path(__file__).resolve().parents[1] / "demo"
write_demo(folder)
write_rides(folder)
