"""From a Picture through HoloViews to Bokeh, in the page's colours and type."""
