from portal.tables import day, folder
from portal.tables.read_log import recording


def test_tables_read_side_by_side_tell_the_same_in_the_same_order(tmp_path, monkeypatch):
    (tmp_path / "nodes.csv").write_text("node,area,owner\nA,GUA,x\nB,Mars,y\n")
    (tmp_path / "exempt_periods.csv").write_text("period,cause,typist\n8,A storm over the whole of the isthmus,z\n")

    def told():
        with recording() as reading:
            tables, problems = folder.read_sound_tables(tmp_path, (day.NODES, day.EXEMPT_PERIODS))
        return [table.to_csv() for table in tables.values()], problems, reading.unread, list(reading)

    alone = told()
    assert [note.column for note in alone[2]] == ["owner", "typist"]
    monkeypatch.setattr(folder, "_SHARED_BYTES", (0, 1000))
    assert told() == alone
