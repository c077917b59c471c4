"""`python run.py bench`: time the schemes, their growth with N, and a slider in JupyterLab."""
