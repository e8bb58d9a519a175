"""The limits of a recording. The command's help imports this, so it imports nothing."""

MAX_SLIDERS = 2  # that keep a whole track
MAX_PLOTS = 4  # of a demo
MAX_SETTINGS = 400  # that the clickable values and buttons of one step can lead to
MAX_MEGABYTES = 25.0  # of one file, unless the command is given another limit
READOUT = "readout"  # asks a demo for the line of numbers, among its plots
