"""Annex A's under-voltage load shedding and special protection schemes."""

import pytest

from portal.notices.models import Notice
from portal.problems import BadInput
from portal.quality.calc.schemes import judge
from portal.quality.models import Assessment
from tests.filings.files import upload

HEADERS = {
    "under_voltage": "stage,node,load_mw,threshold_pu,compensation_pu,relay,delay_s,breaker_s,study,"
    "with_generators,with_frequency,with_restoration,with_transmission",
    "voltage_events": "time,stage,node,lowest_pu,below_s,shed_mw",
    "protections": "scheme,condition,acts_on,action,redundant,safe_if_undue,coordinated",
    "protection_events": "time,scheme,needed,operated,criteria_met,analysis",
}
FIRST, SECOND = (f"{stage},0.94,27,3,0.08,E-1,yes,yes,yes,yes" for stage in ("1,28181,20,0.9", "2,28181,30,0.85"))
PROTECTIONS = "P1,Sobrecarga,generación,Dispara U1,sí,sí,sí", "P2,<b>Apertura</b>,demand,Abre,no,yes,"
AT = "2021-01-15 10:00"


def content(kind, *rows):
    return "\n".join([HEADERS[kind], *rows]).encode()


def judged(kind, *rows, scheme=None):
    return judge(kind, content(kind, *rows), "f.csv", ["28181"], scheme)


def breaches(kind, *rows):
    findings = judged(kind, *rows)[1]
    return dict(findings.loc[~findings["complies"], ["requirement", "lacking"]].to_numpy())


def events(*rows):
    scheme = judged("under_voltage", FIRST, SECOND)[0]
    return judged("voltage_events", *(f"{AT},{row}" for row in rows), scheme=scheme)[1]


def test_a_scheme_states_what_the_annex_lists():
    assert breaches("under_voltage", FIRST, SECOND) == {}
    assert breaches("under_voltage", FIRST) == {"stages": "1/28181"}
    blank = ("study", "relay", "compensation_pu", "delay_s", "breaker_s", "with_frequency", "with_restoration")
    assert breaches("under_voltage", FIRST, "2,28181,30,0.85,,,,,,yes,no,,yes") == dict.fromkeys(blank, "2/28181")


def test_a_scheme_sheds_neither_at_a_normal_voltage_nor_before_compensating():
    found = breaches("under_voltage", FIRST.replace("0.9,", "0.95,"), SECOND)
    assert found == {"below_normal": "1/28181", "compensation_first": "1/28181"}


@pytest.mark.parametrize(
    ("event", "finding"),
    [
        ("0.9,3,20", ("as_due", 20_000, True)),
        ("0.88,4,19.999", ("short", 20_000, False)),
        ("0.88,2.9,0", ("brief", 0, True)),
        ("0.88,2.9,20", ("early", 0, False)),
        ("0.91,0,20", ("undue", 0, False)),
        ("0.91,0,0", ("not_called", 0, True)),
    ],
)
def test_a_stage_is_due_at_its_threshold_after_its_delay(event, finding):
    assert tuple(events(f"1,28181,{event}", "2,28181,0.91,0,0").iloc[0][["outcome", "due_kw", "complies"]]) == finding


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["1,28181,0.8,9,20"], "has other stages"),
        (["3,28181,0.8,9,20"], "no stage 3 at node «28181»"),
        (["1,28181,0.92,9,20", "2,28181,0.92,0,0"], "row 2, column below_s"),
        (["1,28181,88,9,20"], "row 2, column lowest_pu"),
    ],
)
def test_an_event_that_cannot_be_judged_is_refused(rows, message):
    with pytest.raises(BadInput, match=message):
        events(*rows)


def test_special_protections_and_their_operations():
    assert breaches("protections", *PROTECTIONS) == {"redundant": "P2", "coordinated": "P2"}
    scheme, cases = judged("protections", *PROTECTIONS)[0], ("1,1,1,A", "1,1,1,", "1,0,1,A", "0,1,1,A", "0,1,0,A")
    found = judged("protection_events", *(f"{AT}:0{k},P1,{case}" for k, case in enumerate(cases)), scheme=scheme)[1]
    assert found["behaviour"].tolist() == ["correct", "correct", "failed", "undue", "harmful"]
    assert found["complies"].tolist() == [True, False, False, True, False]
    with pytest.raises(BadInput, match="no special protection «P9»"):
        judged("protection_events", f"{AT},P9,1,1,1,A", scheme=scheme)


def test_an_operator_sends_its_schemes_and_eor_sees_all_six_areas(market, client_of):
    own, eor, other = map(client_of, (market.osom, market.eor, market.operators["HON"]))

    def send(client, kind, *rows, root="/api/v1"):
        return client.post(f"{root}/quality/{kind}/", {kind: upload("f.csv", content(kind, *rows))})

    event = f"{AT},1,28181,0.88,4,12", f"{AT},2,28181,0.88,0,0"
    assert send(own, "voltage_events", *event).status_code == 409
    assert "no node «28181» in your area" in send(other, "under_voltage", FIRST).text
    assert not Assessment.objects.exists()
    old, scheme = (send(own, "under_voltage", *rows).json()["id"] for rows in ([FIRST], [FIRST, SECOND]))
    assert ["has replaced" in own.get(f"/quality/{pk}/").text for pk in (old, scheme)] == [True, False]
    shed = send(own, "voltage_events", *event).json()
    assert (shed["scheme"], shed["breaches"], shed["findings"]) == (scheme, 1, "voltage_findings")
    assert "Shed too little" in eor.get(f"/quality/{shed['id']}/").text
    assert "&lt;b&gt;Apertura" in own.get(send(own, "protections", *PROTECTIONS, root="").url).text
    assert Notice.objects.filter(user=market.eor).count() == 4
    areas = {row["area"]: row for row in eor.get("/api/v1/quality/schemes/").json()}
    assert [areas["ELS"][key] for key in ("stages", "load_mw", "protection_count")] == [2, "50.000", 2]
    assert eor.get("/quality/schemes/").text.count("None sent") == 10
    assert [(row["area"], row["stages"]) for row in other.get("/api/v1/quality/schemes/").json()] == [("HON", 0)]
    for address in (f"/api/v1/quality/{scheme}/under_voltage/", f"/quality/{scheme}/findings.xlsx"):
        assert [client.get(address).status_code for client in (own, other)] == [200, 404]
