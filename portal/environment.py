"""What the process's environment says about where and how the portal runs."""

import os
import secrets
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()


def is_production() -> bool:
    return bool(env.str("DATABASE_URL", "")) or env.bool("ISTMO_PRODUCTION", False)


def is_demo() -> bool:
    return env.bool("ISTMO_DEMO", False)


def data_dir() -> Path:
    """The folder of the portal's data. The demo has one of its own, so that no real portal opens its accounts."""
    root = Path(env.str("ISTMO_DATA_DIR", "") or "~/.local/share/istmo").expanduser().resolve()
    return root / "demo" if is_demo() else root


def trusted_proxies() -> list[IPv4Network | IPv6Network | str]:
    """The networks whose proxies are believed, and `unix` for one on a Unix socket. By default, this machine's."""
    names = [name.strip() for name in env.list("ISTMO_TRUSTED_PROXIES", default=["127.0.0.1", "::1", "unix"])]
    try:
        return [name if name == "unix" else ip_network(name) for name in names if name]
    except ValueError as error:
        raise ImproperlyConfigured(
            f"ISTMO_TRUSTED_PROXIES takes addresses, networks and `unix`, as in 10.0.0.5,10.1.0.0/24: {error}."
        ) from None


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def local_secret_key(folder: Path) -> str:
    """A random key, made on first use and kept with the data. Production is given its key instead."""
    path = folder / "secret-key"
    if not path.exists():
        draft = folder / f"secret-key.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50), encoding="utf-8")
        draft.replace(path)
    return path.read_text(encoding="utf-8")
