from datetime import date

import pytest

from portal.problems import BadInput, Refused
from portal.registry.changes import put, retire
from portal.registry.models import Agent, Contract, Guarantee, Line, Node, Right

JAN, FEB, MAR, APR = (date(2021, month, 1) for month in (1, 2, 3, 4))
RIGHT = {"right": "R", "holder": "S", "injection_node": "A", "withdrawal_node": "B", "kw": 10_000}
RIGHT |= {"called_on": date(2020, 12, 1), "payment_cents": 100}
FIRM = {"contract": "C", "type": "CF", "seller": "S", "injection_node": "A", "buyer": "D", "withdrawal_node": "B"}
FIRM |= {"right": "R", "charge_payer": "seller"}


def one(model, values, first=JAN, last=date(2021, 2, 28)):
    put(model, model.schema.frame([values]), first, last, None)


@pytest.fixture(autouse=True)
def _a_right_for_january_and_february(db):
    put(Agent, Agent.schema.frame((code, code, "GUA") for code in "SDX"), JAN, None, None)
    put(Node, Node.schema.frame((code, "", "GUA") for code in "ABZ"), JAN, None, None)
    one(Right, RIGHT, JAN, date(2021, 1, 31))
    one(Right, RIGHT | {"payment_cents": 90}, FEB)


def test_a_firm_contract_may_span_its_rights_months():
    one(Contract, FIRM)
    assert [Contract.objects.on(day).count() for day in (JAN, FEB, MAR)] == [1, 1, 0]


@pytest.mark.parametrize(
    ("change", "last", "column", "words"),
    [
        ({}, MAR, "right", "«R» is not valid in the registry «Rights» on 01/03/2021"),
        ({}, None, "right", "on 01/03/2021"),
        ({"withdrawal_node": "Z"}, FEB, "withdrawal_node", "uses node Z, but its right R uses B"),
        ({"seller": "X"}, FEB, "right", "The holder of right R, S, is not a party"),
        ({"buyer": "nobody"}, FEB, "buyer", "«nobody» is not in the registry «Agents»"),
        ({"right": ""}, FEB, "right", "names no right"),
        ({"type": "CNFFF"}, FEB, "right", "names a right"),
        ({"contract": "C" * 65}, FEB, "contract", "longer than 64"),
        ({}, date(2020, 1, 1), "valid_to", "ends before it starts"),
    ],
)
def test_a_contract_that_does_not_fit_is_not_stored(change, last, column, words):
    with pytest.raises(BadInput) as caught:
        one(Contract, FIRM | change, JAN, last)
    (problem,) = caught.value.problems
    assert problem.column == column and words in problem.cause.en
    assert not Contract.objects.exists()


def test_a_right_carries_one_contract_at_a_time():
    one(Contract, FIRM, JAN, date(2021, 1, 31))
    with pytest.raises(BadInput, match="Right R already carries contract C on 31/01/2021"):
        one(Contract, FIRM | {"contract": "C2"}, date(2021, 1, 31))
    one(Contract, FIRM | {"contract": "C2"}, FEB)
    assert [Contract.objects.on(day).get().contract for day in (JAN, FEB)] == ["C", "C2"]


def test_a_right_cannot_move_or_end_under_its_contract():
    one(Contract, FIRM)
    with pytest.raises(BadInput, match="Retire that contract first"):
        one(Right, RIGHT | {"holder": "X"}, FEB)
    with pytest.raises(Refused, match="Contracts: C"):
        retire(Right, [("R",)], FEB, None)
    one(Right, RIGHT | {"kw": 4_000}, FEB)
    retire(Contract, [("C",)], FEB, None)
    retire(Right, [("R",)], FEB, None)
    assert [(row.valid_from, row.kw) for row in Right.objects.current()] == [(JAN, 10_000)]


def test_a_node_is_retired_only_once_nothing_needs_it():
    one(Line, ("A", "Z", "1", 0.01, 0.1), JAN, MAR)
    with pytest.raises(Refused, match="Lines: A-Z-1; Rights: R"):
        retire(Node, [("A",)], FEB, None)
    retire(Node, [("A",)], APR, None)
    assert not Node.objects.on(APR).filter(node="A").exists()


def test_a_guarantee_cannot_start_before_its_agent():
    with pytest.raises(BadInput, match="«S» is not valid in the registry «Agents» on 31/12/2020"):
        one(Guarantee, ("S", 100), date(2020, 12, 31))


@pytest.mark.parametrize(
    ("line", "words"), [(("A", "A", "1", 0, 0.1), "starts and ends"), (("A", "B", "1", 0, 0), "zero")]
)
def test_a_line_that_no_day_could_use_is_refused(line, words):
    with pytest.raises(BadInput, match=words):
        one(Line, line)
