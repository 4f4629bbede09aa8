"""`gateway report`'s page, read as a browser would read it."""

from html.parser import HTMLParser


class Report(HTMLParser):
    """`sections` has the rows of each section's table, by their headings."""

    def __init__(self, html):
        super().__init__()
        self.sections, self.tags, self.attributes = {}, set(), set()
        self._rows = self._label = None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attrs}
        if tag == "section":
            self._rows = self.sections[dict(attrs)["id"]] = []
        elif tag == "td":
            self._label = dict(attrs)["data-label"]
            if not self._rows or self._label in self._rows[-1]:
                self._rows.append({})
            self._rows[-1][self._label] = ""

    def handle_endtag(self, tag):
        if tag == "td":
            self._label = None

    def handle_data(self, data):
        if self._label:
            self._rows[-1][self._label] += data

    def rows(self, section, *headings):
        return [tuple(row[heading] for heading in headings) for row in self.sections[section]]
