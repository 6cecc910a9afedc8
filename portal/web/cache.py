"""The cache on Redis. While Redis is down it is simply empty, so that no page or upload fails for want of it."""

import logging
from contextlib import suppress
from typing import Any

from django.core.cache.backends.redis import RedisCache
from redis import RedisError

log = logging.getLogger(__name__)


class ForgivingCache(RedisCache):
    """Only `get`, `set`, `add` and what is built on them forgive an outage."""

    def get(self, key: Any, default: Any = None, version: int | None = None) -> Any:
        try:
            return super().get(key, default, version)
        except RedisError:
            log.warning("Redis is unreachable, so nothing is cached and no rate is limited")
            return default

    def set(self, *arguments: Any, **options: Any) -> None:
        with suppress(RedisError):
            super().set(*arguments, **options)

    def add(self, *arguments: Any, **options: Any) -> bool:
        try:
            return super().add(*arguments, **options)
        except RedisError:
            return True
