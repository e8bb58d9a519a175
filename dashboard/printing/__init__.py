"""From a Picture through Matplotlib to a figure for print."""
