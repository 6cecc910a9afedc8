"""A 2002 dispatch's case, read from its folder and checked."""

import datetime
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from auctions.dispatch_2002.calc import tables
from auctions.dispatch_2002.calc.chain import NATIONAL, SECTIONS
from portal.market import AREA_NAMES
from portal.problems import BadInput, Problem, refuse_if_any
from portal.rulesets import RTMER_2002
from portal.tables.consistency import BACKWARDS, SWAP, Checked
from portal.tables.folder import case_settings, read_sound_tables
from portal.tables.settings import SETTINGS_FILE
from portal.text import Text

_NO_BIDS = Text("The case has no bids.", "El caso no tiene ofertas.")
_ADD_BIDS = Text(
    "A 2002 dispatch reads bids and cvt_curves, not the offers and network of an ordinary day.",
    "Un despacho de 2002 lee bids y cvt_curves, no las ofertas ni la red de un día ordinario.",
)
_NO_DESTINATION = Text("Wheeling needs two different nodes.", "El porteo necesita dos nodos distintos.")
_NAME_DESTINATION = Text("Name the node where it withdraws.", "Indique el nodo donde retira.")
_NEEDLESS = Text("Only wheeling has a second node.", "Solo el porteo tiene un segundo nodo.")
_CLEAR = Text("Leave the cell blank.", "Deje la celda vacía.")
_NEGATIVE = Text("Only an injection's price may be negative.", "Solo el precio de una inyección puede ser negativo.")
_MOST_PAID = Text("Give the most that the bid pays.", "Indique lo máximo que paga la oferta.")
_NOT_MONDAY = Text("The week does not start on a Monday.", "La semana no empieza en lunes.")
_GIVE_MONDAY = Text("Give the date of its Monday.", "Indique la fecha de su lunes.")
_SAME_STEP = Text("Two steps of one curve end at this flow.", "Dos escalones de una curva terminan en este flujo.")
_NO_OVERLAP = Text("Check that the hour blocks do not overlap.", "Revise que los bloques horarios no se traslapen.")
_FALLS = Text(
    "The CVT falls as the flow grows, so no price would clear it.",
    "El CVT baja al crecer el flujo, y ningún precio lo equilibraría.",
)
_MERGE = Text("Merge the step with the one before it.", "Una el escalón con el anterior.")
_NO_CURVE = Text(
    "{area} has no {direction} curve for periods {periods} of the week of {week}.",
    "{area} no tiene curva {direction} para los periodos {periods} de la semana del {week:%d/%m/%Y}.",
)
_ADD_CURVE = Text(
    "Add it. A curve that ends at 0 MW closes that direction.", "Agréguela. Una curva hasta 0 MW cierra ese sentido."
)
_NATIONAL_LOSSES = Text("A country's losses are in its CVT curve.", "Las pérdidas de un país van en su curva de CVT.")
_NO_LOSS_PRICE = Problem(
    Text(
        "The ties have resistances, but losses have no price.", "Hay resistencias, pero las pérdidas no tienen precio."
    ),
    Text("Give the price of losses, in USD/MWh.", "Indique el precio de las pérdidas, en USD/MWh."),
    SETTINGS_FILE,
    column="loss_price",
)


@dataclass(frozen=True)
class DispatchCase:
    """One day's inputs under the 2002 rules: bids, CVT curves, the links' limits and the costs behind the tolls."""

    date: datetime.date
    bids: pd.DataFrame
    curves: pd.DataFrame
    links: pd.DataFrame
    tolls: pd.DataFrame
    loss_price_cents: int | None = None

    @property
    def monday(self) -> datetime.date:
        return self.date - datetime.timedelta(days=self.date.weekday())

    @property
    def periods(self) -> list[int]:
        return sorted(set(self.bids["period"].tolist()))

    def curve_steps(self) -> pd.DataFrame:
        """The steps of this week's CVT curves, once for each period of their hour block, from the smallest flow up.

        A negative CVT becomes zero.
        """
        week = self.curves[self.curves["week"].isna() | (self.curves["week"] == self.monday)]
        steps = week.loc[week.index.repeat((week["last_period"] - week["first_period"] + 1).clip(lower=0))]
        return steps.assign(
            period=steps["first_period"].to_numpy() + steps.groupby(level=0).cumcount().to_numpy(),
            price_cents=steps["price_cents"].clip(lower=0).to_numpy(),
        ).sort_values(["period", "area", "direction", "up_to_kw"], kind="stable")


def read_case(folder: Path) -> DispatchCase:
    found, faulty = read_sound_tables(folder, tables.INPUTS)
    problems = [problem for each in faulty.values() for problem in each]
    try:
        settings = case_settings(folder, tables.SETTINGS)
    except BadInput as error:
        raise BadInput([*error.problems, *problems]) from None
    bids, curves, links, tolls = (found[schema.name] for schema in tables.INPUTS)
    case = DispatchCase(settings["date"], bids, curves, links, tolls, settings["loss_price_cents"])
    if bids.empty and tables.BIDS.name not in faulty:
        problems.append(Problem(_NO_BIDS, _ADD_BIDS, bids.attrs.get("file", "bids.csv")))
    problems += _bid_problems(bids) + _link_problems(case)
    if tables.CURVES.name not in faulty:
        problems += _curve_problems(case) or _missing_curves(case)
    refuse_if_any(problems)
    return case


def _bid_problems(bids: pd.DataFrame) -> list[Problem]:
    checked, wheels = Checked(bids, tables.BIDS.name), bids["side"] == "transmission"
    nowhere = (bids["to_node"] == "") | (bids["to_node"] == bids["node"])
    checked.flag(wheels & nowhere, "to_node", _NO_DESTINATION, _NAME_DESTINATION)
    checked.flag(~wheels & (bids["to_node"] != ""), "to_node", _NEEDLESS, _CLEAR)
    checked.flag((bids["side"] != "injection") & (bids["price_cents"] < 0), "price", _NEGATIVE, _MOST_PAID)
    return checked.problems()


def _link_problems(case: DispatchCase) -> list[Problem]:
    checked, lossy = Checked(case.links, tables.LINK_DATA.name), case.links["r_pu"] > 0
    checked.flag(lossy & ~case.links["link"].isin(SECTIONS), "r_pu", _NATIONAL_LOSSES, _CLEAR)
    return checked.problems() + ([_NO_LOSS_PRICE] if lossy.any() and case.loss_price_cents is None else [])


def _curve_problems(case: DispatchCase) -> list[Problem]:
    curves, steps = case.curves, case.curve_steps()
    checked, curve = Checked(curves, tables.CURVES.name), ["period", "area", "direction"]
    checked.flag(curves["last_period"] < curves["first_period"], "last_period", BACKWARDS, SWAP)
    checked.flag(curves["week"].map(lambda week: bool(week and week.weekday())), "week", _NOT_MONDAY, _GIVE_MONDAY)
    rows = curves.index.to_series()
    repeated, falling = steps.duplicated([*curve, "up_to_kw"]), steps.groupby(curve)["price_cents"].diff() < 0
    checked.flag(rows.isin(steps.index[repeated]), "up_to_mw", _SAME_STEP, _NO_OVERLAP)
    checked.flag(rows.isin(steps.index[falling & ~repeated]), "price", _FALLS, _MERGE)
    return checked.problems()


def _missing_curves(case: DispatchCase) -> list[Problem]:
    steps, file = case.curve_steps(), case.curves.attrs.get("file", "cvt_curves.csv")
    given, problems = set(zip(steps["area"], steps["direction"], steps["period"], strict=True)), []
    for area in NATIONAL:
        for direction, spellings in tables.DIRECTIONS.items():
            if lacking := [str(period) for period in case.periods if (area, direction, period) not in given]:
                way, periods = Text(direction, spellings[0]), ", ".join(lacking)
                cause = _NO_CURVE.format(area=AREA_NAMES[area], direction=way, periods=periods, week=case.monday)
                problems.append(Problem(cause, _ADD_CURVE, file))
    return problems


def names_this_rule_set(folder: Path) -> bool:
    """Whether a case folder's settings ask for the 2002 rules.

    Settings that cannot be read do not: whoever reads the case next says what is wrong with them.
    """
    try:
        return case_settings(folder, tables.SETTINGS[1:2])["rules"].lower() == RTMER_2002
    except BadInput:
        return False
