"""Who gets in at each route. A new route needs a line here.

Everyone else must be refused. Another co-op's administrator is let in like our own where the address names no row,
since it then shows their own co-op, and like a stranger where it names one of ours.
"""

from typing import NamedTuple

NOBODY = frozenset()
ADMINISTRATORS = frozenset({"administrator"})
EDITORS = ADMINISTRATORS | {"editor"}
REPS = ADMINISTRATORS | {"rep"}
STAFF = EDITORS | REPS
ANYONE = STAFF | {"stranger"}


class Rule(NamedTuple):
    get: frozenset = NOBODY
    post: frozenset = NOBODY


def both(who):
    return Rule(who, who)


def each(rule, namespace, names):
    return {namespace + name: rule for name in names.split()}


def model_pages(model, *, read=EDITORS, add, change, delete):
    """The six routes that the admin gives a model. The last only forwards to the page for changing."""
    name = "admin:" + model.replace(".", "_")
    return {
        f"{name}_changelist": both(read),
        f"{name}_add": both(add),
        f"{name}_change": Rule(read, change),
        f"{name}_delete": both(delete),
        f"{name}_history": both(read),
        f"/admin/{model.replace('.', '/')}/<path:object_id>/": both(NOBODY),
    }


def kept_by(who, *models):
    return {
        name: rule for model in models for name, rule in model_pages(model, add=who, change=who, delete=who).items()
    }


MEMBERS = {
    # Whoever has the token of a usage, a result or a link may open it.
    **each(Rule(get=ANYONE), "member:", "home deleted theme result option download link link_option start_again"),
    **each(Rule(post=ANYONE), "member:", "sample again"),
    **each(both(ANYONE), "member:", "start months lights charging rates rate usage bills demand"),
    **each(both(ANYONE), "member:", "change what_if delete switch link_switch"),
    "logo": Rule(get=ANYONE),
}

DESK = {
    **each(Rule(get=REPS), "desk:", "home switches option bills check"),
    **each(both(REPS), "desk:", "screen what_if retype type_bills link switch"),
    **each(Rule(post=REPS), "desk:", "note make_link record_switch"),
    **each(both(STAFF), "desk:", "coops"),
    **each(Rule(get=STAFF), "desk:", "studies study study_progress study_csv"),
    **each(Rule(post=STAFF), "desk:", "cancel_study resume_study"),
    **each(Rule(get=ADMINISTRATORS), "desk:", "log privacy"),
    **each(both(ADMINISTRATORS), "desk:", "imports import codes holdings"),
    **each(Rule(post=ADMINISTRATORS), "desk:", "cancel_import import_again fit_to_accounts export"),
}

ADMIN = {
    "admin:login": both(ANYONE),
    "admin:logout": Rule(post=STAFF),
    **each(both(STAFF), "admin:", "index password_change"),
    **each(Rule(get=STAFF), "admin:", "password_change_done jsi18n"),
    **each(both(EDITORS), "admin:", "app_list"),
    "admin:autocomplete": Rule(get=EDITORS),
    "admin:view_on_site": both(NOBODY),
    "/admin/(?P<url>.*)$": both(NOBODY),
    **each(both(EDITORS), "transfer:", "choose start book record"),
    **each(both(ADMINISTRATORS), "transfer:", "preview add_records utilities held_back"),
    "transfer:apply": Rule(post=ADMINISTRATORS),
    # The walk's versions, charges and clauses are a draft's, and its schedule is a published one.
    **kept_by(EDITORS, "tariffs.charge", "tariffs.item", "tariffs.rule", "tariffs.term"),
    **kept_by(EDITORS, "tariffs.note", "tariffs.realbill"),
    **kept_by(ADMINISTRATORS, "tariffs.adjustment", "tariffs.entry", "tariffs.question", "estimator.peakfactor"),
    **kept_by(ADMINISTRATORS, "tariffs.eventprogram"),
    **model_pages("tariffs.version", add=NOBODY, change=EDITORS, delete=EDITORS),
    **model_pages("tariffs.tariff", add=EDITORS, change=ADMINISTRATORS, delete=NOBODY),
    **model_pages("tariffs.coop", add=NOBODY, change=ADMINISTRATORS, delete=NOBODY),
    **model_pages("tariffs.change", add=NOBODY, change=NOBODY, delete=NOBODY),
    **model_pages("tariffs.staffmember", read=ADMINISTRATORS, add=ADMINISTRATORS, change=ADMINISTRATORS, delete=NOBODY),
    **model_pages("estimator.apikey", read=ADMINISTRATORS, add=ADMINISTRATORS, change=ADMINISTRATORS, delete=NOBODY),
    **kept_by(ADMINISTRATORS, "estimator.loadfit"),
    **each(Rule(EDITORS, ADMINISTRATORS), "admin:tariffs_coop_", "launch adjustment confirm"),
    **each(both(EDITORS), "admin:tariffs_coop_", "add_rates blocks time_of_day standard"),
    "admin:tariffs_adjustment_factor": both(ADMINISTRATORS),
    "admin:tariffs_change_put_back": Rule(post=EDITORS),  # It then asks for the role that the change needed.
    "admin:tariffs_version_prices": both(EDITORS),
    "admin:tariffs_version_raise": both(EDITORS),
    "admin:tariffs_version_publish": Rule(EDITORS, ADMINISTRATORS),
    "admin:tariffs_version_together": Rule(EDITORS, ADMINISTRATORS),
}

API = {
    **each(Rule(get=ANYONE), "api:", "openapi-json list_coops list_schedules list_questions get_estimate"),
    **each(Rule(get=ANYONE), "api:", "get_usage delete_usage"),  # One address, which also takes DELETE.
    **each(Rule(post=ANYONE), "api:", "send_files send_months answer_file_question price_bill start_estimate"),
    "api:price_one_bill": Rule(post=ANYONE),
    # A lookup takes a co-op's key, and no staff login stands in for one.
    **each(both(NOBODY), "api:", "look_up_account api-root not_found"),
}

GUARDS = {
    **each(Rule(get=ANYONE), "", "robots password_reset_done password_reset_complete"),
    **each(both(ANYONE), "", "login password_reset password_reset_confirm"),
    **each(both(STAFF), "", "two_factor two_factor_setup two_factor_code"),
}

RULES = MEMBERS | DESK | ADMIN | API | GUARDS
