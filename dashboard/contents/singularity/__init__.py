"""The plots and tables of the Singularity tab, in one module for each of its questions."""
