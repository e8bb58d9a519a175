"""The plots of the Data tab and of the report."""
