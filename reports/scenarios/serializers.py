"""What the API takes and gives for what-if scenarios."""

from typing import Any

from rest_framework import serializers

from portal.rulesets import RULE_SETS
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.rest import MwField, ProblemsField, UsdField
from portal.web.schemas import records, serializer_for
from reports.scenarios import jobs, printed_auction
from reports.scenarios.calc.variation import LIMIT_CHANGES, LINE_CHANGES
from reports.scenarios.models import Effect, PrintedAuction, Scenario, ScenarioDay
from reports.scenarios.outcome import ENERGY, MONEY
from settlement.ledger.serializers import AccountField


def _changes(schema: Schema, name: str) -> Any:
    return serializer_for(schema, name)(many=True, required=False, max_length=jobs.MOST_CHANGES)


class ScenarioSerializer(serializers.ModelSerializer):
    rules = serializers.ChoiceField(list(RULE_SETS), required=False, allow_blank=True, help_text="Blank: as published.")
    limits = _changes(LIMIT_CHANGES, "ScenarioLimit")
    lines = _changes(LINE_CHANGES, "ScenarioLine")
    organisation = serializers.CharField(source="created_by.organisation.code", read_only=True)
    total = serializers.IntegerField(read_only=True, help_text="Its days. It has ended when all are done or failed.")
    done = serializers.IntegerField(read_only=True)
    failed = serializers.IntegerField(read_only=True)

    class Meta:
        model = Scenario
        read_only_fields = ("created_at",)
        fields = (
            *(
                "id",
                "name",
                "first",
                "last",
                "rules",
                "rights",
                "limits",
                "lines",
                "exempt_share_as_printed",
                "is_trial",
            ),
            *("organisation", "created_at", "total", "done", "failed"),
        )


class ScenarioDaySerializer(serializers.ModelSerializer):
    state = serializers.ChoiceField(ScenarioDay.State.values)
    version = serializers.IntegerField(source="run.version")
    problems = ProblemsField()

    class Meta:
        model = ScenarioDay
        fields = ("date", "run", "version", "state", "problems")


class ScenarioEffectSerializer(serializers.ModelSerializer):
    date = serializers.DateField(source="day.date")
    account = AccountField()
    before_usd = UsdField(source="before_cents", help_text="Official. Positive: a charge to the account's holder.")
    after_usd = UsdField(source="after_cents")
    gain_usd = UsdField(source="gain_cents")
    before_mw = MwField(source="before_kw", help_text="MWh withdrawn, less those injected.")
    after_mw = MwField(source="after_kw")

    class Meta:
        model = Effect
        fields = ("date", "account", "area", "concept", "before_usd", "after_usd", "gain_usd", "before_mw", "after_mw")


GainSerializer = serializer_for(Schema("gains", Text("", ""), (*MONEY, ENERGY)), "ScenarioGain", account=AccountField())


class ScenarioQuerySerializer(serializers.Serializer):
    day = serializers.DateField(required=False, help_text="Default: every finished day.")
    account = serializers.CharField(required=False, help_text="Such as `cgc`, `agent:CODE` or `carn:ELS`.")


ChangeSerializer = serializer_for(printed_auction.CHANGES, "PrintedAuctionChange")


class PrintedAuctionSerializer(serializers.Serializer):
    """An auction cleared with (4.1) as printed, beside its official result. It has no figures until it is done."""

    call = serializers.CharField()
    state = serializers.CharField(help_text="`waiting`, `done` or `failed`.")
    problems = ProblemsField()
    before_usd = UsdField(source="before_cents", required=False, help_text="Collected officially.")
    after_usd = UsdField(source="after_cents", required=False, help_text="Collected with (4.1) as printed.")
    before_mw = MwField(source="before_kw", required=False, help_text="Bought, summed over the months.")
    after_mw = MwField(source="after_kw", required=False)
    changes = ChangeSerializer(many=True, required=False)


def facts_of(rerun: PrintedAuction) -> dict[str, Any]:
    """The state and figures of an auction cleared as printed, for `PrintedAuctionSerializer`."""
    facts: dict[str, Any] = {"call": rerun.call.code, "state": rerun.state, "problems": rerun.problems}
    if rerun.record:
        comparison = printed_auction.Comparison(rerun)
        facts |= comparison.totals | {"changes": records(comparison.changes)}
    return facts
