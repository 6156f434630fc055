"""The explorer's page without a browser."""

import html

import panel as pn

from gaitdrift.explorer.app import Explorer
from gaitdrift.explorer.datasets import open_catalogue


class Page:
    """Drives the page through its widgets, as a browser would."""

    def __init__(self, place):
        self.catalogue = open_catalogue(place)
        self.explorer = Explorer(self.catalogue)
        self.root = self.explorer.page()

    def widget(self, label):
        return next(each for each in self.root.select(pn.widgets.Widget) if each.label == label)

    def open(self, tab):
        self.root.select(pn.widgets.RadioButtonGroup)[0].value = tab

    def click(self, label):
        self.widget(label).clicks += 1

    @property
    def plot(self):
        return self.root.select(pn.pane.PNG)[0].object

    @property
    def text(self):
        return " ".join(pane.object for pane in self.root.select(pn.pane.HTML))

    @property
    def words(self):
        return html.unescape(self.text)

    def open_file(self, path):
        self.open("Open files")
        self.widget("Files").value = str(path)
        self.click("Open")
