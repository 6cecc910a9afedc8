"""What a run says about a period that cleared: a shortfall, a line held at its flow, a very high or very low price."""

import numpy as np

from auctions.networks.calc.network import Floats, Network, nearest_whole
from auctions.predispatch.calc.clearing import PeriodDispatch
from portal.exact import usd
from portal.text import Text

_NAMED = 5
_LOSSES_IN_SHORTAGE = 1.5
"""In a shortage, marginal losses alone put many prices above the shortfall price, though not by this factor."""

_SHORT = Text(
    "Period {period}: {mw:.3f} MW of required energy could not be served.",
    "Periodo {period}: no se pudo atender {mw:.3f} MW de energía requerida.",
)
_HELD = Text(
    "Period {period}: no offer can supply the losses of more flow on {lines}, or make room for it, so it was held.",
    "Periodo {period}: ninguna oferta puede cubrir las pérdidas de más flujo en {lines}, ni hacerle lugar, y se fijó.",
)
_EXTREME = Text(
    "Period {period}: the price of {price:,} USD/MWh at node {nodes} is beyond the shortfall price of {shortfall:,} "
    "(nodes beyond it: {count}). It is the true cost of one more MWh there, because of {cause}. Check them before "
    "publishing.",
    "Periodo {period}: el precio de {price:,} USD/MWh en el nodo {nodes} supera el de la energía no atendida, "
    "{shortfall:,} (nodos que lo superan: {count}). Es el costo real de un MWh más en ese nodo, debido a {cause}. "
    "Revíselos antes de publicar.",
)
_TIGHT_LOOP = Text(
    "Period {period}: {cause} close a tight loop. Through losses, the first kW would have a price of {price:,} USD/MWh "
    "at node {nodes}. Prices leave out such effects, and it is {published:,} there. Check those limits before "
    "publishing.",
    "Periodo {period}: {cause} cierran un lazo estrecho. Por las pérdidas, el primer kW tendría un precio de {price:,} "
    "USD/MWh en el nodo {nodes}. Los precios excluyen esos efectos, y allí es de {published:,}. Revise esos límites "
    "antes de publicar.",
)
_LIMITS = Text("the limits on {limits}", "los límites de {limits}")
_NO_LIMIT = Text("the offers and the losses on the way to it", "las ofertas y las pérdidas hasta él")


def period_warnings(dispatch: PeriodDispatch, shortfall_price_cents: int) -> list[Text]:
    period, warnings = dispatch.grid.period, _extreme_price(dispatch, shortfall_price_cents)
    warnings += _tight_loop(dispatch, shortfall_price_cents)
    if short := dispatch.shortfall_kw.sum():
        warnings.append(_SHORT.format(period=period, mw=short / 1000))
    if len(dispatch.held):
        lines = ", ".join(dispatch.grid.network.lines[np.sort(dispatch.held)])
        warnings.append(_HELD.format(period=period, lines=lines))
    return warnings


def _extreme_price(dispatch: PeriodDispatch, shortfall_cents: int) -> list[Text]:
    """Names the price that is farthest from zero, every node that shows it, and the limits that weigh most in it."""
    network = dispatch.grid.network
    cents = nearest_whole(100 * np.nan_to_num(dispatch.prices.nodal))
    if dispatch.lender is not None:
        cents = np.append(cents, 0)[dispatch.lender]
    usual = shortfall_cents * (_LOSSES_IN_SHORTAGE if dispatch.shortfall_kw.any() else 1)
    if not (count := int((np.abs(cents) > usual).sum())):
        return []
    worst = int(cents[np.abs(cents).argmax()])
    cause = _cause(network, dispatch.prices.shadow)
    figures = {"price": usd(worst), "shortfall": usd(shortfall_cents), "count": count}
    return [
        _EXTREME.format(
            period=dispatch.grid.period, nodes=", ".join(network.nodes[cents == worst]), cause=cause, **figures
        )
    ]


def _tight_loop(dispatch: PeriodDispatch, shortfall_cents: int) -> list[Text]:
    """Names the price that a loop would give through losses: its highest or, if that is ordinary, its lowest."""
    if not (other := dispatch.prices.first_kw):
        return []
    network, dollars = dispatch.grid.network, nearest_whole(np.nan_to_num(other.nodal))
    extreme = int(dollars.max() if 100 * dollars.max() > shortfall_cents else dollars.min())
    named = dollars == extreme
    published = nearest_whole(100 * np.nan_to_num(dispatch.prices.nodal))[named].max()
    figures = {"price": extreme, "published": usd(int(published)), "cause": _cause(network, other.shadow)}
    return [_TIGHT_LOOP.format(period=dispatch.grid.period, nodes=", ".join(network.nodes[named]), **figures)]


def _cause(network: Network, shadow: Floats) -> Text:
    limits = [k for k in np.argsort(-np.abs(shadow).round(2), kind="stable")[:_NAMED] if abs(shadow[k]) >= 0.005]
    return _LIMITS.format(limits=", ".join(network.limits[limits])) if limits else _NO_LIMIT
