"""The demo's accounts and registries, as `portal.demo.cast` makes them, but quickly."""

from portal.demo import cast
from tests.replays import replayed

create_accounts = replayed(cast.create_accounts)
fill_registries = replayed(cast.fill_registries)
