from portal.cli import main
from portal.tables.read import read_table
from reports.eor_packages.calc.check import Given, check_package
from reports.eor_packages.calc.tables import COMPARISON
from tests.eor_packages.files import BOUGHT, BUYER, REPORTED, SELLER, SOLD, area, offer, package, report, rights
from tests.tables.files import problems, rows

S = SELLER[0]
WHOLE = package(area(SOLD), area(BOUGHT))
RENT = "Agente;Periodo;ID DT;Potencia Asignada DT;Nodo I;Precio I (US$);Nodo R;Precio R (US$);Renta de Congestión (US$)"


def traded(period, mw, price, amount, point=SELLER[1], agent=S):
    return [agent, period, point, "i", "Oferta", mw, mw, price, amount]


def outcomes(given, *reports, concept="TPNC", **options):
    found = check_package(given, S, reports, **options).comparison
    return rows(found.loc[found["concept"] == concept, ["period", "outcome", "difference_cents", "report_row"]])


def test_eors_published_lines_agree_and_a_concept_with_no_report_is_not_compared():
    assert outcomes(WHOLE, *[report()] * 2) == [(0, "same", 0, 9), (1, "same", 0, 10)]
    assert outcomes(WHOLE, report(), concept="CMORC") == [(0, "unchecked", None, None), (1, "unchecked", None, None)]


def test_each_difference_says_what_differs():
    given = package(area(top=[offer(p, SELLER, "r", 2) for p in range(5)], prices=[(p, 1126, 10) for p in range(7)]))
    lines = [traded(0, 2, 11, 22), traded(1, 3, 10, 30), traded(2, 2, 10, 20.01), traded(4, 2, 10, 20, point=None)]
    lines += [traded(5, 1, 10, 10), traded(6, 0, 10, 0), traded(3, 2, 10, 20, agent=BUYER[0])]
    assert outcomes(given, report(lines)) == [
        (0, "price", 200, 9),
        (1, "energy", 1000, 10),
        (2, "amount", 1, 11),
        (3, "missing", -2000, None),
        (4, "same", 0, 12),
        (5, "extra", 1000, 13),
        (6, "same", 0, 14),
    ]


def test_lines_alike_are_paired_whatever_their_order_and_each_only_once():
    given = package(area(top=[offer(0, SELLER, "r", mw) for mw in (1, 2, 3)], prices=[(0, 1126, 10)]))
    lines = [traded(0, 3, 10, 30), traded(0, 2, 10, 25), traded(0, 1, 10, 10), traded(0, 1, 10, 10)]
    assert sorted(line[1:3] for line in outcomes(given, report(lines))) == [
        ("amount", 500),
        ("extra", 1000),
        ("same", 0),
        ("same", 0),
    ]


def test_rent_is_compared_only_for_the_rights_that_were_given():
    lines = [RENT, f"{S};0;A;20;1126;43,49;27211;43,00;9,80", f"{S};0;B;5;1126;43,49;27211;43,00;2,45"]
    rent = Given("\r\n".join(lines).encode("cp1252"), "renta.csv")
    assert outcomes(WHOLE, rent, concept="RC", rights=rights(f"A,{S},1126,27211,20,2020-01-01,")) == [
        (0, "same", 0, 2),
        (0, "unchecked", None, 3),
        (1, "missing", -1000, None),
    ]


def test_a_comparison_of_extreme_figures_can_be_stored_and_read_again():
    found = check_package(package(area(SOLD[:1], prices=[(0, 1126, -(10**6)), (0, 27211, 10**6)])))
    assert rows(read_table(COMPARISON, found.files()["comparison.csv"])[["price_cents"]]) == [(2 * 10**8,), (-(10**8),)]


def test_a_report_of_another_day_or_of_something_else_is_refused():
    other_day = problems(check_package, WHOLE, S, [report(day="29 de septiembre de 2020")])
    assert other_day[0].cause.en == "The report is of 29/09/2020, and the package of 01/10/2020."
    assert "has no table" in problems(check_package, WHOLE, S, [Given(b"Agente,Periodo\nA,1", "x.csv")])[0].cause.en


def test_the_command_exits_by_what_it_finds(tmp_path, capsys):
    def run(lines):
        (tmp_path / "p.zip").write_bytes(WHOLE.content)
        (tmp_path / "r.xlsx").write_bytes(report(lines).content)
        paths = [str(tmp_path / name) for name in ("p.zip", "r.xlsx", "out")]
        return main(["package-check", paths[0], "--agent", S, "--report", paths[1], "--out", paths[2]])

    assert run([[S, 24, *REPORTED[0][2:]]]) == 2 and not (tmp_path / "out").exists()
    assert run(REPORTED) == 0
    assert "TPNC: 431.00 USD in 2 lines; reported 431.00" in capsys.readouterr().out
    assert run(REPORTED[:1]) == 1
    assert "period 1, TPNC, 1_1126_1869: computed 213.55, reported —. Not in the report." in capsys.readouterr().out
    assert ",missing,213.55,,-213.55," in (tmp_path / "out" / "comparison.csv").read_text()
