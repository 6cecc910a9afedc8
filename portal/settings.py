"""Django's settings. Everything that varies comes from the environment; docs/deployment.md lists it."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import django_stubs_ext
from django.core.exceptions import ImproperlyConfigured

from portal import __version__
from portal.discovery import app_names
from portal.environment import data_dir, env, is_demo, is_production, local_secret_key, trusted_proxies

django_stubs_ext.monkeypatch()

PRODUCTION = is_production()
DEMO = is_demo()
DATA_DIR = data_dir()
SECRET_KEY = env.str("ISTMO_SECRET_KEY", "")
if PRODUCTION and DEMO:
    raise ImproperlyConfigured("The demo cannot run in production. Unset DATABASE_URL and ISTMO_PRODUCTION.")
if PRODUCTION and not SECRET_KEY:
    raise ImproperlyConfigured("Production needs a secret key. Set ISTMO_SECRET_KEY to 50 or more random characters.")
DATA_DIR.mkdir(parents=True, exist_ok=True, mode=0o700)
SECRET_KEY = SECRET_KEY or local_secret_key(DATA_DIR)
DEBUG = not PRODUCTION and env.bool("ISTMO_DEBUG", False)

ALLOWED_HOSTS = env.list("ISTMO_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])
BASE_URL = env.str("ISTMO_BASE_URL", f"https://{ALLOWED_HOSTS[0]}" if PRODUCTION else "http://localhost:8000")
TRUSTED_PROXIES = trusted_proxies()
PROXY_STAMPS = env.bool("ISTMO_PROXY_STAMPS", False)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")  # `behind_proxies` drops it unless a trusted one sent it.

INSTALLED_APPS = [
    *app_names(),
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]
MIDDLEWARE = [
    "portal.web.proxies.behind_proxies",
    "portal.web.middleware.request_id",
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "portal.web.middleware.LanguageMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "portal.web.middleware.size_limit",
    "portal.web.unread.UnreadMiddleware",
    "portal.web.access.AccessMiddleware",
    "portal.web.dates.keep_date",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
    "portal.jobs.outages.OutageMiddleware",
]
ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"

# Data

_SQLITE: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "istmo.sqlite3"}
_OPTIONS: dict[Any, dict[str, Any]] = {
    "django.db.backends.postgresql": {"connect_timeout": 5},
    _SQLITE["ENGINE"]: {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL;"},
}
_database = env.db("DATABASE_URL") if env.str("DATABASE_URL", "") else _SQLITE
if _database.get("ENGINE") not in _OPTIONS:
    raise ImproperlyConfigured("DATABASE_URL must name a PostgreSQL database, as in postgres://user@host/istmo.")
_database["OPTIONS"] = _OPTIONS[_database["ENGINE"]] | _database.get("OPTIONS", {})
DATABASES: dict[str, Any] = {"default": _database | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
MEDIA_ROOT = DATA_DIR / "files"
MAX_REQUEST_BYTES = 64 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_NUMBER_FILES = 20

REDIS_URL = env.str("REDIS_URL", "")
if REDIS_URL:
    CACHES = {
        "default": {
            "BACKEND": "portal.web.cache.ForgivingCache",
            "LOCATION": REDIS_URL,
            "OPTIONS": {"socket_connect_timeout": 1, "socket_timeout": 1},
        }
    }
JOB_LEASE = timedelta(seconds=env.int("ISTMO_JOB_LEASE_SECONDS", 30))
TICK_SECONDS = min(15, JOB_LEASE.total_seconds() / 2)

EMAIL_ENABLED = bool(env.str("ISTMO_EMAIL_URL", ""))
globals().update(env.email_url("ISTMO_EMAIL_URL") if EMAIL_ENABLED else env.email_url_config("dummymail://"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("ISTMO_EMAIL_FROM", f"istmo@{ALLOWED_HOSTS[0]}")

# Pages

_PORTAL = Path(__file__).parent
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside the package; a checkout has them at its root.
        "DIRS": [_PORTAL / "templates" if (_PORTAL / "templates").is_dir() else _PORTAL.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "portal.web.templatetags.istmo"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "portal.web.navigation.layout",
            ],
        },
    }
]
FORM_RENDERER = "portal.web.forms.Renderer"
DJANGO_TABLES2_TEMPLATE = "web/table.html"
FILTERS_EMPTY_CHOICE_LABEL = "—"
STATIC_URL = "/static/"
STATICFILES_DIRS = [("plotly", Path(getattr(find_spec("plotly"), "origin", "")).parent / "package_data")]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 3600

LANGUAGE_CODE = "es"
LANGUAGES = [("es", "Español"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
FORMAT_MODULE_PATH = "portal.web.formats"
TIME_ZONE = "Etc/GMT+6"  # UTC−6: the sign is reversed in these zone names.

# Signing in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "portal.accounts.backends.Backend"]
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "web:desk"
LOGOUT_REDIRECT_URL = "/"
SESSION_COOKIE_AGE = 12 * 3600
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "portal.accounts.backends.client_address"
AXES_LOCKOUT_CALLABLE = "portal.accounts.signin.locked_out"
AXES_SENSITIVE_PARAMETERS = ["code", "new_password1", "new_password2"]
AXES_DISABLE_ACCESS_LOG = True  # Signing in is in the audit trail.
AXES_VERBOSE = False
OTP_TOTP_ISSUER = "Istmo"
PASSWORD_RESET_TIMEOUT = 3 * 24 * 3600
KNOX_TOKEN_MODEL = "knox.AuthToken"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its charts inline.
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
CSRF_FAILURE_VIEW = "portal.web.errors.stale_form"
if PRODUCTION and env.bool("ISTMO_HTTPS", True):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "portal.accounts.backends.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["portal.web.policies.HasRole"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["portal.web.policies.JsonParser", "rest_framework.parsers.MultiPartParser"],
    "DEFAULT_FILTER_BACKENDS": ["portal.web.filter_backend.FilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "portal.web.policies.Paging",
    "DEFAULT_THROTTLE_CLASSES": ["portal.web.policies.RateLimit"],
    "DEFAULT_THROTTLE_RATES": {
        "user": env.str("ISTMO_API_RATE", "600/min"),
        "stranger": env.str("ISTMO_PUBLIC_API_RATE", "240/min"),
    },
    "NUM_PROXIES": env.int("ISTMO_PROXIES", 1 if PRODUCTION or env.str("ISTMO_TRUSTED_PROXIES", "") else 0),
    "DEFAULT_SCHEMA_CLASS": "portal.web.openapi.ApiSchema",
    "EXCEPTION_HANDLER": "portal.web.errors.api_error",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Istmo",
    "VERSION": __version__,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"docExpansion": "none", "validatorUrl": None},
    "POSTPROCESSING_HOOKS": ["portal.web.api_wording.add_wording"],
}

# Monitoring

METRICS_TOKEN = env.str("ISTMO_METRICS_TOKEN", "")
TIME_SERVER = env.str("ISTMO_TIME_SERVER", "")
_PASSWORDS = (
    _database.get("PASSWORD"),
    globals().get("EMAIL_HOST_PASSWORD"),
    unquote(urlsplit(REDIS_URL).password or ""),
)
SECRETS = [str(secret) for secret in (SECRET_KEY, METRICS_TOKEN, *_PASSWORDS) if secret]
"""What no log line and no report of `istmo doctor` may show."""
_FORMATTERS = {"json": "portal.logs.JsonLines", "text": "portal.logs.TextLines"}
_log_format = env.str("ISTMO_LOG_FORMAT", "").lower() or ("json" if PRODUCTION else "text")
if _log_format not in _FORMATTERS:
    raise ImproperlyConfigured("ISTMO_LOG_FORMAT must be json or text.")
_CHATTY = {name: {"level": "WARNING"} for name in ("axes", "celery.app.trace", "celery.worker.strategy")}
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"trace": {"()": "portal.logs.TraceFilter"}},
    "formatters": {"line": {"()": _FORMATTERS[_log_format], "secrets": SECRETS}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "filters": ["trace"], "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": env.str("ISTMO_LOG_LEVEL", "INFO" if PRODUCTION else "WARNING")},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "gunicorn.error": {"handlers": [], "propagate": True},
        "waitress.queue": {"level": "ERROR"},
        **_CHATTY,
    },
}
