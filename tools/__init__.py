"""The commands behind `run.py`. Not part of the `mecsense` package."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
