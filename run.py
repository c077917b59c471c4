"""Build, test and run the book: `python run.py --help`. Needs only the standard library."""

import sys

# Nothing above the check may be a syntax error in an old Python, so the rest lives in tools/.
if sys.version_info < (3, 11):
    sys.exit("mecsense needs Python 3.11 or later; this is Python " + sys.version.split()[0] + ".")

from tools.launch import main

sys.exit(main(sys.argv[1:]))
