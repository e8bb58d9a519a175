from html.parser import HTMLParser

import pytest

from dashboard.report.document import report_html
from tests.dashboard.fits import AWKWARD_NAMES, best_fit


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.words = [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        if self.cdata_elem not in ("script", "style"):
            self.words += data


@pytest.mark.parametrize("kind", ["cut", "offset"])
def test_a_report_is_whole_and_keeps_users_text_as_text(kind):
    title, note = "</title><script>x</script>\udcff.csv", "Dropped <iframe>."
    best = best_fit(kind, AWKWARD_NAMES, title=title, notes=(note,))
    text = report_html(best)
    page = Page(text.encode().decode())
    assert (page.tags.count("script"), page.addresses) == (4, ["data:,"])
    assert {"img", "iframe"}.isdisjoint(page.tags)
    assert all(words in page.words for words in (*best.data.columns, title[:-5], note))
    order = ["verdict", "summary", "fitted", "profile", "models"]
    assert sorted(order, key=lambda key: text.index(f'card-{key}">')) == order
    assert f"{best.analysis.fit.loglik:,.3f}".replace("-", "−") in page.words
    assert text.count('<div class="plot"') == 4
