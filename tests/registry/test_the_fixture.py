from django.db import connection, transaction

from portal.demo import cast as demo
from tests import registries


def test_the_tests_quick_registries_equal_the_demos(cast):
    def rows_after(fill):
        with transaction.atomic(), connection.cursor() as cursor:
            fill(cast.eor)
            tables = connection.introspection.table_names()
            rows = {table: cursor.execute(f'SELECT * FROM "{table}"').fetchall() for table in tables}
            transaction.set_rollback(True)
        return rows

    rows_after(registries.fill_registries)
    repeated = rows_after(registries.fill_registries)
    assert repeated == rows_after(demo.fill_registries) and repeated["registry_right"]
