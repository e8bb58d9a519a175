"""The plots and tables of the Data tab."""
