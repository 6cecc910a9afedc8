import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.regional_network.calc import identification
from auctions.regional_network.models import Study
from portal.problems import Refused
from portal.sample import sample_nodes
from portal.tables import day

NODES = day.NODES.frame(
    [(code, "", area) for code, area in zip("AGHPQ", ["GUA", "GUA", "HON", "PAN", "PAN"], strict=True)]
)


def network(second_x):
    """A – G = H – P – Q, with two circuits between G and H."""
    ends = ("A", "G", "1", 1), ("G", "H", "1", 1), ("G", "H", "2", second_x), ("H", "P", "1", 1), ("Q", "P", "1", 1)
    return day.LINES.frame((*line[:3], 0, line[3]) for line in ends)


def generating(period=0, demand=0, **mw):
    return day.NATIONAL.frame((period, node, 1000 * value, demand) for node, value in mw.items())


def shares(lines, *conditions):
    found = identification.elements(NODES, lines, conditions)
    return {
        row.from_node + row.to_node + row.circuit: (row.gua_pan, row.hon_pan, row.regional)
        for row in found.itertuples()
    }


def test_an_exchange_scales_the_generators_and_splits_by_reactance():
    assert shares(network(4), generating(A=5, G=95, H=50, P=75, Q=25)) == {
        "AG1": (5, 0, False),
        "GH1": (80, 0, True),
        "GH2": (20, 0, True),
        "HP1": (100, 100, True),
        "QP1": (25, 25, True),
    }


def test_exactly_a_tenth_is_not_more_than_a_tenth():
    assert shares(network(9), generating(G=1, H=1, P=1))["GH2"] == (10, 0, False)


def test_one_condition_is_enough():
    conditions = generating(A=5, G=95, H=1, P=1), generating(A=11, G=89, H=1, P=1)
    assert shares(network(9), *conditions)["AG1"] == (11, 0, True)


def test_the_conditions_are_the_hours_of_greatest_and_least_demand():
    national = day.NATIONAL.frame([(0, "G", 0, 5), (0, "P", 0, 5), (1, "G", 0, 9), (2, "G", 0, 12)])
    assert [set(hour["period"]) for hour in identification.extreme_hours(national)] == [{2}, {1}]


def test_an_exchange_needs_generators_and_a_path():
    with pytest.raises(Refused, match="no generation in Honduras"):
        shares(network(1), generating(G=1, P=1))
    with pytest.raises(Refused, match="not all connected"):
        shares(network(1).drop(index=3), generating(G=1, H=1, P=1))


def test_offers_are_allowed_at_the_230_kv_buses_of_the_nine_substations():
    found = identification.offer_nodes(sample_nodes())
    assert (found["Ahuachapán"], found["Progreso"], found["Liberia"]) == (["28161"], ["6014"], ["50000", "50002"])
    assert all(found.values())


def test_eor_studies_the_stored_network_and_every_user_reads_it(market, client_of):
    def send(**fields):
        file = SimpleUploadedFile("n.csv", b"period,node,generation_mw,demand_mw\n0,1107,9,0\n0,3034,9,0\n0,6014,9,27")
        return client_of(market.eor).post(
            "/api/v1/regional-network/new/", {"day": "2021-01-15", "national": file} | fields
        )

    assert b"NOWHERE" in send(offer_nodes="1107, NOWHERE").content
    assert b"no published national schedules" in send(winter_day="2021-01-01").content
    assert not Study.objects.exists()
    pk = send(offer_nodes="1107; 6014").json()["id"]
    agent = client_of(market.agent)
    nodes = agent.get(f"/api/v1/regional-network/{pk}/nodes/").json()["results"]
    assert [row["node"] for row in nodes if row["offers"]] == ["1107", "6014"]
    elements = Study.objects.get().table(identification.ELEMENTS)
    ties = elements[elements["areas"].isin(["NIC–CRI", "CRI–NIC"])]
    assert ties["gua_pan"].sum() == pytest.approx(100, abs=0.02)
    assert "Guatemala Este" in agent.get(f"/regional-network/{pk}/").text
    assert agent.get(f"/regional-network/{pk}/rtr.csv").text.startswith("from_node,")
