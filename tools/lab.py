"""`python run.py lab`: open the chapters in JupyterLab. Further arguments go to JupyterLab."""

import sys

from jupyterlab.labapp import main

from tools import ROOT

if __name__ == "__main__":
    start = "/lab/tree/chapters/00-welcome.ipynb"
    main([f"--ServerApp.root_dir={ROOT}", f"--LabApp.default_url={start}", *sys.argv[1:]])
