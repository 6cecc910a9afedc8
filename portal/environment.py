"""What the process's environment says about where and how the portal runs."""

import os
import secrets
from pathlib import Path

import environ

env = environ.Env()


def is_production() -> bool:
    return bool(env.str("DATABASE_URL", "")) or env.bool("ISTMO_PRODUCTION", False)


def is_demo() -> bool:
    return env.bool("ISTMO_DEMO", False)


def data_dir() -> Path:
    """The folder of the portal's data. The demo has one of its own, so that no real portal opens its accounts."""
    root = Path(env.str("ISTMO_DATA_DIR", "") or "~/.local/share/istmo").expanduser().resolve()
    return root / "demo" if is_demo() else root


def local_secret_key(folder: Path) -> str:
    """A random key, made on first use and kept with the data. Production is given its key instead."""
    path = folder / "secret-key"
    if not path.exists():
        draft = folder / f"secret-key.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        draft.replace(path)
    return path.read_text()
