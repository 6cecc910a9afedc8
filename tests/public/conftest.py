import pytest
from django.db import transaction

from portal.demo.cast import create_accounts
from tests.public.situations import publish_days


@pytest.fixture(scope="package")
def _published(django_db_setup, django_db_blocker):
    """Cleared once for the package. Each test's own changes are undone inside this transaction."""
    with django_db_blocker.unblock(), transaction.atomic():
        cast = create_accounts(is_demo=False)
        yield cast, publish_days(cast.eor)
        transaction.set_rollback(True)


@pytest.fixture
def people(_published, db):
    return _published[0]


@pytest.fixture
def runs(_published, db):
    return _published[1]


@pytest.fixture
def stranger(runs, client_of):
    return client_of(None)
