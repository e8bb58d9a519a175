"""One Viewer for each tab of the page."""
