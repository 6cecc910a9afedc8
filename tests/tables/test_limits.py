import pytest

from tests.tables.files import problems
from tests.tables.oversized import OVERSIZED


@pytest.mark.parametrize("name", [name for name, case in OVERSIZED.items() if not case.heavy])
def test_input_past_a_stated_limit_is_refused_and_the_limit_named(name):
    case = OVERSIZED[name]
    last = problems(case.read, case.make(), "file")[-1]
    assert case.cause in last.cause.en
    assert last.file == "file" and last.remedy.es
