"""Each step is taken twice, from its page and through the API, and must store the same."""

import pytest

from tests.force_majeure.conftest import carn, draft  # noqa: F401
from tests.maintenance.conftest import ties  # noqa: F401
from tests.rights.conftest import desk  # noqa: F401
from tests.statements.conftest import posted  # noqa: F401


class Door:
    """The pages, or the API."""

    def __init__(self, is_api, client_of):
        self.is_api, self.client_of = is_api, client_of

    def take(self, user, page, form=None, *, api=None, body=None, method="post"):
        """`api` and `body` are what the API takes, where they differ from the page's address and form."""
        client = self.client_of(user)
        if not self.is_api:
            answer = client.post(f"/{page}", form or {})
            assert answer.status_code == 302, answer.context and answer.context["form"].errors
            return
        body = (form or {}) if body is None else body
        has_files = any(name in body for name in ("file", "files"))
        answer = getattr(client, method)(f"/api/v1/{api or page}", body, *(() if has_files else ("application/json",)))
        assert answer.status_code in (200, 201, 202, 204), answer.json()


@pytest.fixture(params=["page", "api"])
def door(request, client_of):
    return Door(request.param == "api", client_of)
