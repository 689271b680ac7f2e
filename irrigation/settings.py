"""Everything that differs between installs comes from the environment: see docs/running.md."""

import os

from irrigation.config.databases import database_settings
from irrigation.config.environment import mail_server, proxy_count, public_url
from irrigation.config.folders import ASSETS_DIR, INSTALLED, open_data_dir, stored_secret_key

_YEAR_SECONDS = 365 * 24 * 3600

DATA_DIR = open_data_dir()
SECRET_KEY = os.environ.get("IRRIGATION_SECRET_KEY") or stored_secret_key(DATA_DIR)
DEBUG = os.environ.get("IRRIGATION_DEBUG") == "1"
_extra_hosts = os.environ.get("IRRIGATION_HOSTS", "").replace(",", " ").split()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *_extra_hosts]
DATABASES = {"default": database_settings(DATA_DIR) | {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

_public_url = public_url()
PUBLIC_URL = f"{_public_url.scheme}://{_public_url.netloc}" if _public_url else ""
PROXIES = proxy_count(default=1 if PUBLIC_URL.startswith("https") else 0)
if _public_url:
    ALLOWED_HOSTS.append(_public_url.hostname or "")
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https"):
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True
    LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = _YEAR_SECONDS
    SECURE_REDIRECT_EXEMPT = ["^healthz$", "^status$"]
CSRF_FAILURE_VIEW = "irrigation.web.error_pages.stale_form"

_mail = mail_server()
EMAIL_HOST = _mail["host"]
EMAIL_PORT = _mail["port"]
EMAIL_HOST_USER = _mail["user"]
EMAIL_HOST_PASSWORD = _mail["password"]
EMAIL_USE_TLS = _mail["scheme"] == "smtp+tls"
EMAIL_USE_SSL = _mail["scheme"] == "smtps"
EMAIL_TIMEOUT = 60
DEFAULT_FROM_EMAIL = os.environ.get("IRRIGATION_MAIL_FROM") or EMAIL_HOST_USER

if INSTALLED or not os.access(ASSETS_DIR, os.W_OK):  # a clone keeps the compiled solver beside its source
    os.environ.setdefault("NUMBA_CACHE_DIR", str(DATA_DIR / "cache"))

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "drf_spectacular_sidecar",
    "irrigation.access",
    "irrigation.district",
    "irrigation.agronomy",
    "scheduling",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "irrigation.web.security_headers.security_headers",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "irrigation.web.language.chosen_language",
    "irrigation.web.refusal_middleware.RefusalMiddleware",
    "irrigation.console.middleware.district_time",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "irrigation.access.roles.RoleMiddleware",
    "irrigation.console.middleware.FirstUseMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "irrigation.urls"
WSGI_APPLICATION = "irrigation.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "irrigation.console.menu.page_context",
            ],
            "libraries": {"figures": "irrigation.formatting.template_filters", "audit": "irrigation.access.audit"},
            "loaders": [
                ("django.template.loaders.cached.Loader", ["irrigation.formatting.template_loader.UnindentedLoader"])
            ],
        },
    }
]

LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "irrigation.api.authentication.HashedTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["irrigation.api.authentication.HasRequiredRole"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "irrigation.api.errors.AlwaysJson",
    "DEFAULT_PAGINATION_CLASS": "irrigation.api.pagination.Pagination",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "irrigation.api.errors.as_json_error",
    "COERCE_DECIMAL_TO_STRING": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Irrigation scheduler",
    "VERSION": "1",
    "DESCRIPTION": "Send `Authorization: Token …`. A viewer's token reads; an operator's also writes.",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [
        "irrigation.api.schema_hooks.add_error_responses",
        "irrigation.api.schema_hooks.type_path_parameters",
        "irrigation.api.schema_hooks.type_times_of_day",
    ],
}

LANGUAGE_CODE = "pt-br"
LANGUAGES = [("pt-br", "Português"), ("en", "English")]
STORED_LANGUAGE_SOURCE = "irrigation.district.current.district_language"
LANGUAGE_COOKIE_AGE = _YEAR_SECONDS
LANGUAGE_COOKIE_SAMESITE = "Lax"
LOCALE_PATHS = [ASSETS_DIR / "locale"]
FORMAT_MODULE_PATH = "irrigation.formatting.locales"
TIME_ZONE = "UTC"  # the district has its own

STATIC_URL = "static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # a handful of files, served from where they are: no collectstatic step

REDIS_URL = os.environ.get("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost//"
# The visibility timeout is above a run's hard limit: see scheduling/runs/time_limits.py.
_redis_options = {"socket_connect_timeout": 3, "socket_timeout": 5, "visibility_timeout": 2 * 3600}
CELERY_BROKER_TRANSPORT_OPTIONS = _redis_options if REDIS_URL else {"polling_interval": 0.2}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BEAT_SCHEDULER = "scheduling.runs.liveness:LivenessScheduler"
CELERY_BEAT_SCHEDULE = {"tick": {"task": "scheduling.tasks.tick", "schedule": 10, "options": {"expires": 30}}}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "irrigation.web.log_formatter.DiscreetFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
