"""`python run.py book`: execute the notebooks that changed and build the site in _build/html."""

import argparse
import sys

from tools.site import BUILD, BuildError
from tools.site.build import build

SITE = BUILD / "html"


def main() -> None:
    argparse.ArgumentParser(prog="python run.py book", description=__doc__).parse_args()
    try:
        build("html", SITE)
    except BuildError as error:
        sys.exit(str(error))
    print(f"The book is built. Open {SITE / 'index.html'}")


if __name__ == "__main__":
    main()
