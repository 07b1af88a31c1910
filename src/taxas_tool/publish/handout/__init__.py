"""The notebook that a site or a run hands out, which is for JupyterLab and not for Sphinx."""
