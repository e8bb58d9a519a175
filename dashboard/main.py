"""The entry point of `panel serve dashboard`, run once for each visitor."""

from dashboard.server.session import serve_page

serve_page()
