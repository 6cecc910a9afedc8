"""Reads a page as its visitor would: words, links, charts and formulas."""

import html
import json
import re
from decimal import Decimal
from fractions import Fraction


class Seen:
    def __init__(self, client, address):
        response = client.get(address, follow=True)
        assert response.status_code == 200, address
        self.client, self.address, self.source = client, address, response.text
        self.main = self.source.partition("<main")[2].partition("</main>")[0]
        self.text = _words(re.sub(r"<script.*?</script>", "", self.main))

    @property
    def links(self):
        return [
            (_words(text), html.unescape(to))
            for to, text in re.findall(r'<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>', self.main)
        ]

    def click(self, text):
        return Seen(self.client, next(to for words, to in self.links if words == text).partition("#")[0])

    @property
    def charts(self):
        """By the name of each panel."""
        found = re.findall(r'<section class="card panel[^"]*" id="(\w+)">(.*?)</section>', self.main, re.DOTALL)
        return {
            name: json.loads(re.search(r'json">(.*?)</script>', panel)[1])
            for name, panel in found
            if 'class="chart"' in panel
        }

    def panel(self, name):
        return re.search(rf'<section class="card panel[^"]*" id="{name}">(.*?)</section>', self.main, re.DOTALL)[1]

    @property
    def findings(self):
        """By the name of each panel. Blank for one that states none."""
        names = re.findall(r'<section class="card panel[^"]*" id="(\w+)">', self.main)
        found = {name: re.search(r'<p class="finding">(.*?)</p>', self.panel(name)) for name in names}
        return {name: _words(match[1]) if match else "" for name, match in found.items()}

    def drawn(self, panel):
        """What each series of a panel adds up to."""
        return {trace["name"]: total(trace) for trace in self.charts[panel]["data"]}

    @property
    def formulas(self):
        """Each one's value, worked out from the numbers shown, with the result that it states."""
        found = re.findall(r'<span class="numbers">([^<a-z]*)</span> <strong>=&nbsp;([^\s<]*)', self.main)
        return [(shown, _worked(shown), _worked(result)) for shown, result in found]


def total(trace):
    if trace["type"] == "heatmap":
        values = [value for row in trace["z"] for value in row]
    else:
        values = trace["x" if trace.get("orientation") == "h" else "y"]
    return sum(Decimal(str(value)) for value in values if value is not None)


def _words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def _worked(arithmetic):
    plain = arithmetic.translate(str.maketrans("−×÷", "-*/", ","))
    assert re.fullmatch(r"[-+*/(). \d]+", plain), arithmetic
    return eval(re.sub(r"[\d.]+", r"Fraction('\g<0>')", plain), {"Fraction": Fraction})
