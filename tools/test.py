"""`python run.py test`: ruff, mypy, the site's build, the tests, and nbval on every notebook."""

import argparse
import os
import subprocess
import sys
import time

from tools import ONE_THREAD, ROOT
from tools.site.execute import KERNEL_VARIABLES, cores

# Static mode draws every slider position, so nbval sees an error at any of them. The tests in
# tests/site run the notebooks in live mode.
PYTEST = ["pytest", "-q", "-n", str(min(cores(), 8)), "--dist", "loadscope"]
STEPS: dict[str, tuple[list[str], dict[str, str]]] = {
    "lint": (["ruff", "check", "."], {}),
    "format": (["ruff", "format", "--check", "."], {}),
    "types": (["mypy"], {}),
    "book": (["tools.book"], {}),
    "notebooks": ([*PYTEST, "--nbval-lax", "chapters"], KERNEL_VARIABLES),
    "tests": ([*PYTEST, "tests"], ONE_THREAD),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python run.py test", description=__doc__)
    parser.add_argument("steps", nargs="*", help=f"any of {', '.join(STEPS)}; by default all")
    steps = parser.parse_args().steps or list(STEPS)
    for unknown in set(steps) - set(STEPS):
        parser.error(f"there is no step {unknown!r}; the steps are {', '.join(STEPS)}")
    failed = [step for step in steps if not passes(step)]
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}.")
    print(f"Passed: {', '.join(steps)}.")


def passes(step: str) -> bool:
    arguments, variables = STEPS[step]
    print(f"== {step}: {' '.join(arguments)}", flush=True)
    started = time.monotonic()
    done = subprocess.run([sys.executable, "-m", *arguments], cwd=ROOT, env=os.environ | variables)
    print(f"== {step} took {time.monotonic() - started:.0f} s\n", flush=True)
    return done.returncode == 0


if __name__ == "__main__":
    main()
