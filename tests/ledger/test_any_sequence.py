"""Random sequences of publishing, redispatching, ruling, objecting and closing, against a plain tally."""

from collections import Counter
from datetime import date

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
from settlement.carn.calc.shares import Hour, Restriction, judge
from settlement.carn.calc.tables import CARN_LIMITS, CARN_PERIODS
from settlement.carn.exemptions import ExemptPeriod, Ground, exempt
from settlement.carn.records import record_run
from settlement.charges.calc.tables import CHARGES
from settlement.ledger import verify
from settlement.ledger.days import post_day
from settlement.ledger.models import Line
from settlement.statements.closing import issue_final
from settlement.statements.models import Statement
from settlement.statements.objections import answer_objection, raise_objection
from tests.ledger.books import close, give_demand, month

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


class Books(RuleBasedStateMachine):
    cast = None

    def __init__(self):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.charges, self.carn, self.exempt, self.corrections, self.issued = {}, {}, set(), Counter(), {}
        self.open, self.review = FIRST, None

    def teardown(self):
        assert verify.problems() == []
        transaction.savepoint_rollback(self.savepoint)

    @initialize(charged=CHARGED, area=AREA, carn=st.integers(1, 10**9))
    def begin(self, charged, area, carn):
        self.publish(date(2019, 6, 1), charged, area, carn)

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
            statement = self.review = close(self.open, self.cast.eor, final=False)
            self.open = add_months(self.open, 1)
        self.issued[statement.pk] = self.content(statement)

    @precondition(lambda self: self.review and self.review.lines.filter(kind="country", area="ELS").exists())
    @rule(cents=CENTS)
    def uphold_an_objection(self, cents):
        line = self.review.lines.filter(kind="country", area="ELS").first()
        objection = raise_objection(line=line, grounds="Wrong", user=self.cast.osom)
        answer_objection(objection, upheld=True, answer="It is", correction_cents=cents, user=self.cast.eor)
        self.corrections["ELS"] += cents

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
            assert Line.objects.filter(code=agent).total() == owed
        for area in LIMITS:
            owed = sum(
                cents for day, (who, cents) in self.carn.items() if who == area and (day, who) not in self.exempt
            )
            lines = Line.objects.filter(area=area)
            assert lines.filter(concept="CARN_RES").total() == owed
            # Every month has its demand, so all of it is already billed in some month, open or closed.
            assert lines.filter(kind="country", reference__startswith=area).exclude(concept="OBJECTION").total() == owed
            assert lines.filter(concept="OBJECTION").total() == self.corrections[area]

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
    quick = {"max_examples": 6, "stateful_step_count": 14, "deadline": None, "suppress_health_check": list(HealthCheck)}
    run_state_machine_as_test(Books, settings=settings(derandomize=True, database=None, **quick))
