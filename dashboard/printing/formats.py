"""The kinds of file and the usual sizes. The command reads them before it loads any library."""

FORMATS = ("pdf", "svg", "png")
# Width and height in inches, and the type size in points.
COLUMN = (3.3, 3.0), 8.0
SLIDE = (4.25, 3.0), 9.0  # fits under the title of a beamer frame, at 4:3 and at 16:9
TWO_COLUMNS = 6.8
