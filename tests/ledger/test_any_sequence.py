"""Random months against a plain model of who owes what.

They publish, redispatch, rule, object, amend and transfer a right, skip months, close them and recheck the books.
For a longer search, set ISTMO_TEST_SEQUENCES to the number of sequences.
"""

import os
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta

import hypothesis.strategies as st
from django.db import transaction
from django.db.models import Sum
from hypothesis import HealthCheck, settings
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from portal.days.models import Run
from portal.months import add_months
from portal.problems import Refused
from portal.registry.changes import put, retire
from portal.registry.models import Agent, Node, Right
from portal.sample import AGENTS as SAMPLE_AGENTS
from settlement.carn.calc.shares import Hour, Restriction, judge
from settlement.carn.calc.tables import CARN_LIMITS, CARN_PERIODS
from settlement.carn.exemptions import ExemptPeriod, Ground, exempt
from settlement.carn.records import record_run
from settlement.charges.calc.tables import CHARGES
from settlement.ledger import verify
from settlement.ledger.days import post_day
from settlement.ledger.dues import days_of, missed, post_missed
from settlement.ledger.models import Line
from settlement.statements.closing import issue_final
from settlement.statements.models import Statement
from settlement.statements.objections import answer_objection, raise_objection
from tests.ledger.books import close, give_demand, month
from tests.ledger.border import border_day

FIRST = month(6)
MONTHS = [add_months(FIRST, k) for k in range(20)]
DAYS = st.sampled_from([date(2019, 6, 1), date(2019, 6, 30), date(2019, 7, 1)])
AGENTS = ("1GDEMO01", "2DDEMO01")
CENTS = st.integers(-(10**9), 10**9)
CHARGED = st.dictionaries(
    st.tuples(st.sampled_from(AGENTS), st.sampled_from(["TPNC", "CMORC", "RC"])), CENTS, max_size=3
)
LIMITS = {"ELS": "IMP_TOT_SAL", "NIC": "IMP_TOT_NIC"}
AREA = st.sampled_from(list(LIMITS))
RIGHT_DAYS = st.sampled_from([date(2019, *day) for day in ((6, 1), (6, 16), (6, 30), (7, 10), (8, 1), (9, 20))])
PAYMENTS = st.integers(0, 10**5).map(lambda cents: cents * 30 * 31)
"""Monthly payments of which a day is a whole number of cents, so that the model needs no rounding."""


def days_from(first, count):
    return [first + timedelta(k) for k in range(count)]


class Books(RuleBasedStateMachine):
    cast = None

    def __init__(self):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.charges, self.carn, self.exempt, self.corrections, self.issued = {}, {}, set(), {}, {}
        self.right, self.billed = {}, Counter()
        self.open, self.review = FIRST, None

    def teardown(self):
        try:
            self.recheck()
            assert verify.problems() == []
        finally:
            transaction.savepoint_rollback(self.savepoint)

    @initialize(charged=CHARGED, area=AREA, carn=st.integers(1, 10**9), payment=PAYMENTS)
    def begin(self, charged, area, carn, payment):
        self.publish(date(2019, 6, 1), charged, area, carn)
        self.amend(FIRST, 45, AGENTS[0], payment + 930)
        self.close_or_issue()

    @rule(first=RIGHT_DAYS, count=st.sampled_from([1, 12, 45]), holder=st.sampled_from(AGENTS), payment=PAYMENTS)
    def amend(self, first, count, holder, payment):
        rows = Right.schema.frame([("R", holder, "G", "S", 10_000, date(2018, 6, 1), payment)])
        put(Right, rows, first, first + timedelta(count - 1), self.cast.eor)
        self.right |= dict.fromkeys(days_from(first, count), (holder, payment))

    @precondition(lambda self: self.right)
    @rule(data=st.data())
    def transfer(self, data):
        day = data.draw(st.sampled_from(sorted(self.right)))
        holder, payment = self.right[day]
        self.amend(day, 20, AGENTS[holder == AGENTS[0]], payment)

    @rule(first=RIGHT_DAYS)
    def end_the_right(self, first):
        retire(Right, [("R",)], first, self.cast.eor)
        self.right = {day: terms for day, terms in self.right.items() if day < first}

    def right_payments(self, before):
        """By month and holder: each day costs the monthly payment over the month's days."""
        owed = Counter()
        for day, (holder, payment) in self.right.items():
            if day < before:
                owed[day.replace(day=1), holder] += payment // (30 if day.month in (6, 9, 11) else 31)
        return +owed

    @rule()
    def recheck(self):
        owed = self.right_payments(self.open)
        months = {key[0] for key in (*owed, *self.billed) if owed[key] != self.billed[key]}
        assert {one.due.source for one in missed(days_of(None))} == {f"rights:{one:%Y-%m}" for one in months}
        if months:
            post_missed(user=self.cast.eor)
        self.billed = owed

    @rule(day=DAYS, charged=CHARGED, area=AREA, carn=st.integers(0, 10**9))
    def publish(self, day, charged, area, carn):
        """A redispatch, if the day is published."""
        version = Run.objects.filter(date=day).update(is_current=False) + 1
        run = Run.objects.create(date=day, state=Run.State.PUBLISHED, version=version, is_current=True)
        rows = [(0, agent, concept, "CF", "seller", 0, cents) for (agent, concept), cents in charged.items()]
        post_day(run, CHARGES.frame(rows), None)
        verdict = judge(Hour(0, carn, 1, 0, False, [Restriction(LIMITS[area], area, 0, 10, 10, 20, 10)]))
        record_run(run, CARN_PERIODS.frame([verdict.period]), CARN_LIMITS.frame(verdict.limits), {}, None)
        self.charges[day], self.carn[day] = charged, (area, carn)

    @rule(data=st.data(), favourable=st.sampled_from([True, True, False]), notified=st.sampled_from(MONTHS[:4]))
    def ruling(self, data, favourable, notified):
        day = data.draw(st.sampled_from(sorted(self.carn)))
        area, spans = self.carn[day][0], [ExemptPeriod(day, 0)] * favourable
        postings = exempt(key=f"{day}{area}", ground=Ground.FORCE_MAJEURE, spans=spans, area=area, notified_on=notified)
        assert {posting.month for posting in postings} <= {max(notified, self.open, day.replace(day=1))}
        (self.exempt.add if favourable else self.exempt.discard)((day, area))

    @rule()
    def close_or_issue(self):
        if self.review:
            statement, self.review = issue_final(self.review.month, self.cast.eor), None
        else:
            statement = self.close(self.open)
        self.issued[statement.pk] = self.content(statement)

    def close(self, which):
        self.review = close(which, self.cast.eor, final=False)
        self.open = add_months(which, 1)
        self.billed = self.right_payments(self.open)
        return self.review

    @precondition(lambda self: self.open < MONTHS[6])
    @rule(count=st.integers(1, 2))
    def skip(self, count):
        if self.review:
            self.close_or_issue()
        skipped, which = self.open, add_months(self.open, count)
        with suppress(Refused):
            statement = self.close(which)
            self.issued[statement.pk] = self.content(statement)
            assert not [key for key in self.right_payments(which) if key[0] >= skipped]

    def objectable(self):
        lines = self.review.lines.filter(concept="RIGHT_PAYMENT", is_adjustment=False) if self.review else ()
        return [line for line in lines if (line.month, line.code) not in self.corrections]

    @precondition(objectable)
    @rule(cents=st.integers(-(10**7), 10**7).filter(bool))
    def uphold_an_objection(self, cents):
        line = self.objectable()[0]
        objection = raise_objection(line=line, grounds="Wrong", user=self.cast.agent)
        answer_objection(objection, upheld=True, answer="It is", correction_cents=cents, user=self.cast.eor)
        self.corrections[line.month, line.code] = line.amount_cents, cents

    def after_objection(self, key):
        """Where the source moves the way of the correction, the greater of the two changes counts, and not both."""
        stated, correction = self.corrections.get(key, (0, 0))
        change = self.billed[key] - stated
        return stated + (max(change, correction, key=abs) if change * correction > 0 else change + correction)

    @staticmethod
    def content(statement):
        return list(statement.lines.order_by("pk").values()), list(statement.totals.order_by("pk").values())

    @invariant()
    def every_month_adds_up_to_zero(self):
        assert {cents for _, cents in Line.objects.values_list("month").annotate(Sum("amount_cents"))} <= {0}

    @invariant()
    def each_account_holds_what_the_latest_versions_say(self):
        for agent in AGENTS:
            owed = sum(cents for day in self.charges.values() for (who, _), cents in day.items() if who == agent)
            owed += sum(self.after_objection(key) for key in {*self.billed, *self.corrections} if key[1] == agent)
            assert Line.objects.filter(code=agent).total() == owed
        for area in LIMITS:
            owed = sum(
                cents for day, (who, cents) in self.carn.items() if who == area and (day, who) not in self.exempt
            )
            lines = Line.objects.filter(area=area)
            assert lines.filter(concept="CARN_RES").total() == owed
            # Every month has its demand, so all of it is already billed in some month, open or closed.
            assert lines.filter(kind="country", reference__startswith=area).total() == owed

    @invariant()
    def statements_equal_their_lines_and_never_change(self):
        for statement in Statement.objects.all():
            lines, totals = self.content(statement)
            assert (lines, totals) == self.issued[statement.pk]
            gaps = Counter()
            for sign, rows in ((1, lines), (-1, totals)):
                for row in rows:
                    gaps[row["kind"], row["code"], row["concept"]] += sign * row["amount_cents"]
            assert not any(gaps.values())
            if statement.is_final:
                assert Line.objects.filter(month=statement.month).count() == len(lines)


def test_the_books_hold_through_any_sequence(cast):
    Books.cast = cast
    give_demand(cast.eor, *MONTHS)
    put(Agent, Agent.schema.frame(agent[:3] for agent in SAMPLE_AGENTS), FIRST, None, cast.eor)
    put(Node, border_day().nodes, FIRST, None, cast.eor)
    examples = int(os.environ.get("ISTMO_TEST_SEQUENCES", 4))
    quick = {
        "max_examples": examples,
        "stateful_step_count": 14,
        "deadline": None,
        "suppress_health_check": list(HealthCheck),
    }
    run_state_machine_as_test(Books, settings=settings(derandomize=True, database=None, **quick))
