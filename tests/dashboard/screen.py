"""What a page shows, read without a browser."""

import json
import re
from html import unescape

from panel.pane import HTML

from dashboard.cards.card import PlotCard
from dashboard.cards.enlarging import cards_in
from dashboard.components.caption import Caption
from dashboard.components.sliders.sidebar import SliderTable


def plain(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", re.sub("</?b( [^>]*)?>", "", html))).split())


def cards_of(app):
    return list(cards_in(app))


def showing(item):
    if item.visible and not {"hidden", "empty", "options", "header"} & set(item.css_classes):
        yield item
        for inner in getattr(item, "objects", ()):
            yield from showing(inner)


def words_on(app):
    """In the readout, the sliders and the cards: everything but a lesson's own text."""
    words = []
    for item in showing(app.layout):
        if isinstance(item, HTML):
            words.append(plain(item.object))
        elif isinstance(item, Caption):
            words += [item.title, plain(item.legend)]
        elif isinstance(item, SliderTable):
            rows = enumerate(zip(item.words["titles"], json.loads(item.texts)[0], strict=True))
            words += [" ".join(texts) for row, texts in rows if not item.only or row in item.only]
    for picture in (card.plot.picture for card in cards_of(app) if isinstance(card, PlotCard)):
        words += [picture.x.label, picture.y.label, getattr(picture.colour_bar, "title", "")]
        words += [
            text for layer in picture.layers.values() for text in layer.columns.get("text", ())
        ]
    return " | ".join(words)
