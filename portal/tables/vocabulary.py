"""The other names that people, PSS/E and MATPOWER give to our tables and columns.

They count for less than a schema's own names and labels. Case, accents, spaces and units do not matter.
"""

import re

from portal.tables.decode import folded


def _listed(names: dict[str, str]) -> dict[str, frozenset[str]]:
    return {name: frozenset(map(folded, others.split(","))) for name, others in names.items()}


TABLES = _listed(
    {
        "nodes": "node, nodo, bus, buses, barra, barras",
        "lines": "line, línea, branch, branches, ramas, líneas de transmisión, transmission lines",
        "outages": "outage, indisponibilidad, mantenimiento, mantenimientos",
        "limits": "limit, límite, límites, MCTP, límites de transferencia, transfer limit, límites MCTP",
        "exempt_periods": "exempt period, periodo eximido, periodos exentos, eximentes, exemptions",
        "national": "nacional, nacionales, predespacho nacional, national schedule",
        "rights": "right, derecho, derechos, derecho firme, firm rights, derechos de transmisión, DF",
        "contracts": "contract, contrato",
        "declarations": "declaration, declaración, declaración de contratos, declaraciones de contratos",
        "offers": "offer, oferta, ofertas de oportunidad",
        "guarantees": "guarantee, garantía",
        "commitments": "commitment, compromiso, compromisos",
        "awards": "award",
        "prices": "price, precio, precios",
        "bids": "bid, solicitud, solicitudes, SDT, oferta, ofertas",
        "existing_rights": "existing right, derecho existente, DT existentes",
        "capacities": "capacity, capacidad, capacidades, COTDT",
        "area_limits": "area limit, límites por área, MCTP individual",
        "studies": "study, estudio, estudios",
        "price_history": "historial de precios, precios históricos, precios horarios",
        "monthly_prices": "monthly price, precios mensuales",
        "projected_prices": "projected price, precio proyectado",
        "cvt_curves": "cvt curve, curva de CVT, curvas CVT, curves, curvas",
        "links": "link, enlace",
        "tolls": "toll, peaje, peajes",
    }
)

RESULTS = re.compile(
    r"constraints|(carn|restriction)_(limits|periods|costs)|verification|allocations|toll_table|country_tolls|prices"
)
"""The names of our result files that look like an input's, in name or columns. They are often kept beside a case."""

_RATE = "rate A, rate 1"
COLUMNS = _listed(
    {
        "period": "hour, hora, periodo de mercado",
        "first_period": "periodo inicial, start period, hora inicio, hora inicial",
        "last_period": "periodo final, end period, hora fin, hora final",
        "node": "bus, barra, bus i, bus number, número de barra, node id, código de nodo",
        "name": "bus name, nombre de barra, nombre del nodo",
        "area": "país, country, área de control, control area, bus area, area num",
        "kv": "base kV, BASKV, voltaje, tensión nominal, nominal voltage",
        "from_node": "from, from bus, f bus, from bus number, I, desde, origen, nodo de origen, nodo inicial",
        "to_node": "to, to bus, t bus, to bus number, J, hasta, destino, nodo de destino, nodo final",
        "circuit": "circuit id, ckt id, cto",
        "r_pu": "br r, line R",
        "x_pu": "br x, line X",
        "limit_mw": f"{_RATE}, rating, line rating, capacity, capacidad, thermal limit, límite térmico",
        "limit_forward_mw": "límite i a j, capacidad i a j",
        "limit_reverse_mw": "límite j a i, capacidad j a i",
        "responsible_area": "responsable, responsible, país responsable",
        "exempt": "exento, exenta, eximido, exemption",
        "generation_mw": "gen, PG, PGEN",
        "demand_mw": "load, carga, PD, PL, PLOAD",
        "declared_mw": "declarada, declarado",
        "required_mw": "requerida, requerido",
        "mw": "potencia, power, energía, energy, cantidad, quantity",
        "side": "lado, tipo de transacción, tipo transacción, compra/venta",
        "contract": "contract id, contract code, código de contrato, código del contrato, código contrato",
        "delivered_kwh": "entregado, energía entregada, delivered energy",
        "received_kwh": "recibido, energía recibida, received energy",
    }
)

ZERO_IS_NONE = frozenset(map(folded, _RATE.split(",")))
"""Under these headers, PSS/E and MATPOWER write a zero for a line with no limit."""

HINTS = {
    "limit": re.compile(r"limit|capac|rat(e|ing)|therm|termic|ampac|tope|^[spi]?max|^[sp]nom|mctp"),
    "contract": re.compile(r"contra[ct](?!part)"),
    "responsible_area": re.compile(r"respons"),
    "exempt": re.compile(r"exem|exim|exen|fuerzamayor|forcemajeure"),
    "delivered_kwh": re.compile(r"deliver|entreg|export|enviad|inyec|sent$"),
    "received_kwh": re.compile(r"receiv|recib|import|consum|retir"),
    "kind": re.compile(r"^(type|tipo|side|lado|operacion)"),
    "valid_": re.compile(r"valid|vigen|^(desde|hasta|from|to|until|inicio|fin|start|end)$|venc|expir"),
}
"""The words in an unknown header that suggest one of our columns, by a part of that column's name."""

STATUS = re.compile(r"(br)?(st|stat|status)|estado|inservice|enservicio|activ[eoa]|outofservice|fueradeservicio")
OFF = re.compile(r"0|no?|false|falso|off|out.*|fuera.*|inactiv.*|anulad.|cancel.*|retirad.|abiert.|open")
"""A column that says which rows count, and the cells that say that one does not."""

REMARKS = re.compile(r"^(not[ae]s?|coment|comment|observ|remark|descrip|readme|leeme|leame|instruc|total|suma)")
SUPERSEDED = {"old", "bak", "backup", "orig", "viejo", "vieja", "anterior", "respaldo", "ejemplo", "example"}
"""In the name of a file, a folder or a sheet, these say that it is not meant to be read."""

_SELLING = (
    "venta, ventas, vender, vende, sell, sale, inject, inyectar, iny, inj, OI, oferta de inyección, oferta de venta"
)
_BUYING = "compra, compras, comprar, buy, purchase, withdraw, retirar, ret, OR, oferta de retiro, oferta de compra"
CHOICES = _listed({"injection": _SELLING, "withdrawal": _BUYING, "seller": _SELLING, "buyer": _BUYING})
"""Other words for a side or a party, by the choice that they stand for, in any column that has it."""


def words(text: str) -> list[str]:
    return [folded(word) for word in re.findall(r"[^\W\d_]+", re.sub("[\u0300-\u036f]", "", text[:200]))]
