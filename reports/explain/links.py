"""The addresses of a published run's explanations, as the cells of a table need them."""

from dataclasses import dataclass

from auctions.predispatch.calc.tables import UNCONNECTED
from reports.widgets.listings import Linker, Row
from reports.widgets.selection import address


@dataclass(frozen=True)
class Links:
    """Makes the address of an explanation from a table's row, which has a `period` and the code of what to explain."""

    run: int

    def hour(self, row: Row) -> str:
        return address("explain:hour", self.run, row["period"])

    def charge(self, row: Row) -> str:
        return address("explain:charge", self.run, row["row"])

    def contract(self, row: Row) -> str:
        return self._to("contract", row, contract=row["contract"])

    def limit(self, row: Row) -> str:
        return "" if row["constraint"] == UNCONNECTED else self._to("limit", row, constraint=row["constraint"])

    def line(self, row: Row) -> str:
        return self._to("line", row, line=row["line"])

    def offer(self, row: Row) -> str:
        return self._to("offer", row, offer=row["offer"])

    def price(self, row: Row, node: str = "node") -> str:
        return self._to("price", row, node=row[node])

    def charges(self, concept: str) -> Linker:
        return lambda row: address("explain:charges", self.run, concept=concept, period=row.get("period"))

    def _to(self, page: str, row: Row, **code: str) -> str:
        return address(f"explain:{page}", self.run, row["period"], **code)
