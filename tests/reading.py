"""What a reader sees of a report before unfolding anything."""

from html.parser import HTMLParser


class Page(HTMLParser):
    """`words` are those that show on a laptop, and `links` all the addresses of files."""

    def __init__(self, path):
        super().__init__()
        self.words, self.links, self._open = [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag == "a" and not attributes["href"].startswith("#"):
            self.links.append(attributes["href"])
        if tag in ("head", "details", "summary", "ol"):
            self._open.append("brief" if attributes.get("class") == "brief" else tag)

    def handle_endtag(self, tag):
        if tag in ("head", "details", "summary", "ol"):
            self._open.pop()

    def handle_data(self, data):
        if self._open in ([], ["ol"], ["details", "summary"]):
            self.words += [word for word in data.split() if any(map(str.isalnum, word))]
