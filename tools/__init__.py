"""The commands behind `run.py`. Not part of the `mecsense` package."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Variables that keep NumPy's libraries to one thread. They are read when NumPy is imported.
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
