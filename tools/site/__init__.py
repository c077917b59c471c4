"""What the site, the PDF and the slides share. See docs/publishing.md."""

from tools import ROOT

BUILD = ROOT / "_build"


class BuildError(Exception):
    """A failure whose message tells the author what to mend."""
