"""Every setting. What differs between sites comes from the environment; docs/operations.md lists it."""

from datetime import timedelta
from pathlib import Path

import environ

from estimator.site.data_folder import secret_key_in, usable_folder, users_data_folder
from estimator.site.logs import log_config

env = environ.Env()

SITE_DIR = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside this package; a checkout has them at its top.
INSTALLED_FROM_WHEEL = (SITE_DIR / "templates").is_dir()
ASSETS_DIR = SITE_DIR if INSTALLED_FROM_WHEEL else SITE_DIR.parents[1]

DEFAULT_DATA_DIR = users_data_folder() if INSTALLED_FROM_WHEEL else ASSETS_DIR / "data"
DATA_DIR = usable_folder(env.str("RATE_ADVISOR_DATA", "") or DEFAULT_DATA_DIR)
UPLOADS_DIR = DATA_DIR / "uploads"
DROP_FOLDER = Path(env.str("DROP_FOLDER", "") or DATA_DIR / "drop").expanduser().resolve()
DROP_QUIET_SECONDS = float(env.str("DROP_QUIET_SECONDS", "") or 300)

SECRET_KEY = env.str("SECRET_KEY", "") or secret_key_in(DATA_DIR)
DEBUG = env.bool("RATE_ADVISOR_DEBUG", False)
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=["127.0.0.1", "localhost"])
CSRF_TRUSTED_ORIGINS = env.list("CSRF_TRUSTED_ORIGINS", default=[])
PUBLIC_URL = env.str("PUBLIC_URL", "").strip()
TRUSTED_PROXIES = int(env.str("TRUSTED_PROXIES", "") or 0)  # How many proxies stand in front of the site.

# Only a site that this computer alone can reach is served without TLS.
IS_PUBLIC = bool(TRUSTED_PROXIES or set(ALLOWED_HOSTS) - {"127.0.0.1", "localhost", "[::1]"})
HTTPS_ONLY = env.bool("HTTPS_ONLY", IS_PUBLIC)
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS_ONLY
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if HTTPS_ONLY else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS_ONLY
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if TRUSTED_PROXIES else None

INSTALLED_APPS = [
    "tariffs",
    "estimator",
    "estimator.guards",
    "axes",
    "csp",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "django_htmx",
    "whitenoise.runserver_nostatic",
    "tariffs.admin_site.config.StaffAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]

MIDDLEWARE = [
    "estimator.site.health.answer_health_checks",
    "estimator.site.logs.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "estimator.guards.headers.ContentPolicyMiddleware",
    "estimator.guards.headers.PrivatePagesMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "estimator.guards.request_size.RequestSizeMiddleware",
    "estimator.guards.csrf.MemberFormsMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "estimator.guards.staff_gate.StaffGateMiddleware",
    "estimator.guards.hidden.HiddenCoopMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "estimator.site.urls"
WSGI_APPLICATION = "estimator.site.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

STATIC_URL = "static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # No collectstatic step.

DATABASE_TIMEOUT_SECONDS = env.int("DATABASE_TIMEOUT_SECONDS", 20)
if env.str("DATABASE_URL", ""):
    DATABASES = {"default": {**env.db("DATABASE_URL"), "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", min(5, DATABASE_TIMEOUT_SECONDS))
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "rate-advisor.sqlite3",
            "OPTIONS": {
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
                # A transaction that starts as a read fails at once, rather than waits, when another is writing.
                "transaction_mode": "IMMEDIATE",
                "timeout": DATABASE_TIMEOUT_SECONDS,
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LOGIN_URL = "admin:login"  # One login for all staff.
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]

KEEP_USAGE_DAYS = int(env.str("KEEP_USAGE_DAYS", "") or 90)
KEEP_RECORDS_DAYS = int(env.str("KEEP_RECORDS_DAYS", "") or 365)
if not all(1 <= days <= 36_500 for days in (KEEP_USAGE_DAYS, KEEP_RECORDS_DAYS)):
    raise SystemExit("KEEP_USAGE_DAYS and KEEP_RECORDS_DAYS must each be from 1 to 36500.")
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
LOGIN_REDIRECT_URL = "admin:index"
PASSWORD_RESET_TIMEOUT = 60 * 60
SESSION_IDLE_SECONDS = 60 * int(env.str("SESSION_IDLE_MINUTES", "") or 60)
SESSION_COOKIE_AGE = 60 * 60 * int(env.str("SESSION_HOURS", "") or 12)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
OTP_TOTP_ISSUER = "Rate Advisor"

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# A stranger locks a name only for their own address, and cannot prolong the lock.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_CLIENT_IP_CALLABLE = "estimator.guards.address.client_address"
AXES_LOCKOUT_CALLABLE = "estimator.guards.lockout.locked_out_page"
AXES_DISABLE_ACCESS_LOG = True
AXES_VERBOSE = False

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        **{name: ["'none'"] for name in ("default-src", "base-uri", "frame-ancestors")},
        **{name: ["'self'"] for name in ("script-src", "style-src", "font-src", "connect-src", "form-action")},
        "img-src": ["'self'", "data:"],  # Pico's icons and the two-factor QR code. An image cannot run script.
    }
}

LANGUAGE_CODE = "en"
# Only languages that the whole site is translated into, or Django would mix its own words and number formats in.
LANGUAGES = [("en", "English")]
TIME_ZONE = "UTC"  # Bills and dates follow each co-op's own clock.
USE_TZ = True

EMAIL_BACKEND = env.str("EMAIL_BACKEND", "") or "django.core.mail.backends.smtp.EmailBackend"
EMAIL_HOST = env.str("EMAIL_HOST", "")  # Empty means that there is no mail server.
EMAIL_PORT = int(env.str("EMAIL_PORT", "") or 25)
EMAIL_HOST_USER = env.str("EMAIL_HOST_USER", "")
EMAIL_HOST_PASSWORD = env.str("EMAIL_HOST_PASSWORD", "")
EMAIL_USE_TLS = env.bool("EMAIL_USE_TLS", False)
EMAIL_USE_SSL = env.bool("EMAIL_USE_SSL", False)
EMAIL_TIMEOUT = 8
DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", "") or "rate-advisor@localhost"

REDIS_URL = env.str("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    # The sweep sends lost jobs again, so Redis need not track the messages that a worker holds. If it does, a worker
    # that loses Redis while it holds one can crash in trying to put it back.
    {"socket_connect_timeout": 5, "socket_timeout": 5, "socket_keepalive": True, "ack_emulation": False}
    if REDIS_URL
    else {"polling_interval": 0.05}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # A worker outlasts any outage of the broker.
CELERY_IMPORTS = [
    "estimator.accounts.importing.jobs",
    "estimator.load_fits",
    "estimator.member.warm_up",
    "estimator.studies.working",
]
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = "members"
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# In KiB. A process that has grown past it is replaced when its job ends. Threads, as in `serve`, cannot be.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = int(env.str("WORKER_MEMORY_MB", "") or 400) * 1_000_000 // 1024
CELERY_WORKER_ENABLE_REMOTE_CONTROL = bool(REDIS_URL)
CELERY_TASK_TIME_LIMIT = 10 * 60  # For the sweep. Each job is sent with a limit of its own.
SWEEP_SECONDS = env.float("SWEEP_SECONDS", 10)
JOB_LEASE_SECONDS = env.float("JOB_LEASE_SECONDS", 0)  # With 0, here and below, each kind of job keeps its own.
JOB_RESEND_SECONDS = env.float("JOB_RESEND_SECONDS", 0)
STUDY_CHUNK_ACCOUNTS = env.int("STUDY_CHUNK_ACCOUNTS", 100)
STUDY_LEASE_SECONDS = env.float("STUDY_LEASE_SECONDS", 60)
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "estimator.tasks.sweep", "schedule": SWEEP_SECONDS, "options": {"expires": 6 * SWEEP_SECONDS}},
}
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # It keeps no file, which a crash could corrupt.

RATE_LIMITS_OFF = env.bool("RATE_LIMITS_OFF", False)
RATE_LIMITS = {  # The most requests from one address, and the seconds that they are counted over.
    kind: (int(env.str(f"RATE_LIMIT_{kind.upper()}", "") or most), seconds)
    for kind, most, seconds in [
        ("upload", 120, 600),
        ("estimate", 1200, 600),
        ("switch", 30, 600),
        ("login", 200, 600),
        ("reset", 20, 600),
        ("reset_mail", 5, 3600),
        ("api", 600, 60),
    ]
}
CACHES = {
    "default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
    "limits": {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": "limits",
        "OPTIONS": {"socket_connect_timeout": 0.25, "socket_timeout": 0.25},
    }
    if REDIS_URL
    # Without Redis, the site is the one process of `serve`.
    else {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "LOCATION": "limits",
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    },
}

LOGGING = log_config(env.str("LOG_LEVEL", "").upper() or "WARNING")
