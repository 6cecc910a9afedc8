import pytest

import istmo
from portal.cli import main
from tests.networks.raw import three_countries
from tests.python_api.situations import contents


def test_a_raw_file_gives_the_commands_tables_and_they_make_a_case(tmp_path):
    (path := tmp_path / "case.raw").write_bytes(three_countries().content())
    assert main(["network", str(path), "--out", str(tmp_path / "out")]) == 0
    network = istmo.read_network(str(path))
    assert network.version == 33 and network.files == contents(tmp_path / "out")
    assert set(network.lines["from_node"]) <= set(network.nodes["node"]) and network.nodes["node"].dtype == "str"
    day = istmo.day({"nodes": network.nodes, "lines": network.lines, "national": network.national}, date="2021-01-15")
    assert day.inputs["lines"].equals(network.lines)
    assert "PAN" in set(istmo.read_network(path, areas={1: "pan"}).nodes["area"])
    with pytest.raises(istmo.BadInput, match="areas"):
        istmo.read_network(path, areas={1: "MEX"})
