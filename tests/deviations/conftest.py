from tests.metering.conftest import _on_a_wednesday  # noqa: F401
