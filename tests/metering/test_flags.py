"""Slips in a well-formed file of readings."""

import pytest

from tests.metering.situations import add_point, at, rows, send

DAY = [40_000 + 500 * hour for hour in range(24)]


def main(day, hourly_kwh):
    return rows("AHU", "main", at(day), hourly_kwh)


def test_a_half_hour_of_4500_mwh_stays_flagged_until_it_is_replaced(market, client_of):
    add_point(market, "AHU", "ELS", "28161")
    upload = send(market.osom, main(15, DAY[:2]), "AHU,main,2021-03-15 02:30,4500000,0\n")
    osom = client_of(market.osom)
    said = osom.get(f"/api/v1/metering/uploads/{upload.pk}/").json()
    (warning,) = said["warnings"]
    assert (warning["file"], warning["row"], warning["column"]) == ("lecturas.csv", 6, "delivered_kwh")
    assert "4500.000 MWh in the interval that ends at 02:30 on 15/03/2021, or 9000 MW" in warning["cause"]
    assert said["summary"]["delivered_mwh"] == "4580.5"
    assert "Confirm these figures" in osom.get(upload.get_absolute_url()).text

    send(market.osom, rows("AHU", "main", at(15, 5), [41_000]))
    for client, page in ((osom, "/desk/"), (client_of(market.eor), "/board/2021-03-18/")):
        assert "Doubtful readings" in client.get(page).text
    assert not send(market.osom, "AHU,main,2021-03-15 02:30,20000,0\n").flags
    assert "Doubtful readings" not in osom.get("/desk/").text


@pytest.mark.parametrize(("day", "factor"), [(14, -1), (14, 0.1), (15, 10), (15, 0.1), (15, 0.001)])
def test_readings_unlike_the_stored_ones_are_flagged(cast, point, day, factor):
    assert not send(cast.osom, main(14, DAY)).flags
    assert send(cast.osom, main(day, [kwh * factor for kwh in DAY])).flags


@pytest.mark.parametrize(
    "lines",
    [
        [main(15, [kwh / 1000 for kwh in DAY])],
        [main(15, DAY[:5]), "AHU,main,2021-03-15 05:30,210000,0\n"],
        [main(15, DAY), rows("AHU", "backup", at(15), [-kwh for kwh in DAY])],
    ],
)
def test_with_no_history_a_slip_is_flagged_and_only_its_sender_confirms(cast, point, client_of, lines):
    upload = send(cast.osom, *lines)
    assert upload.is_doubtful
    address = f"/api/v1/metering/uploads/{upload.pk}/confirm/"
    assert [client_of(user).post(address).status_code for user in (cast.eor, cast.osom)] == [403, 200]
    assert "Doubtful readings" not in client_of(cast.eor).get("/desk/").text
