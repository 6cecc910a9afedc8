"""The portal's settings, on a scratch folder and cut off from the caller's own deployment."""

import atexit
import os
import shutil
import tempfile

import environ

for name in [name for name in os.environ if name.startswith("ISTMO_") and not name.startswith("ISTMO_TEST_")]:
    del os.environ[name]
os.environ["ISTMO_LANG"] = "en"
os.environ.pop("DATABASE_URL", None)
os.environ.pop("REDIS_URL", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the `istmo` command does. The workers already use every core.
os.environ["ISTMO_DATA_DIR"] = scratch = tempfile.mkdtemp(prefix="istmo-tests-")
atexit.register(shutil.rmtree, scratch, ignore_errors=True)

from portal.settings import *  # noqa: E402, F403
from portal.settings import DATABASES  # noqa: E402

if os.environ.get("ISTMO_TEST_ON_POSTGRESQL"):
    DATABASES["default"] = environ.Env.db_url_config(os.environ["ISTMO_TEST_DATABASE_URL"])
    DATABASES["default"]["TEST"] = {"NAME": f"istmo_test_{os.getpid()}"}
else:
    # A file, because the live server and the worker reach it from their own threads.
    DATABASES["default"]["TEST"] = {"NAME": f"{scratch}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "PRAGMA synchronous=OFF;"
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
