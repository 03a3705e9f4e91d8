from django.urls import include, path, re_path

from estimator.desk.views import bills, coops, links, log, privacy, screen, search, switches, typed

app_name = "desk"

CALLER = r"^(?P<kind>accounts|estimates|typed)/(?P<key>[0-9A-Z-]{1,18})/(?:as/(?P<asked>[\w:-]+)/)?"
call_patterns = [
    path("", screen.screen, name="screen"),
    path("option/<int:number>/", screen.option, name="option"),
    path("what-if/", screen.what_if, name="what_if"),
    path("note/", screen.note, name="note"),
    path("type/", typed.type_bills, name="retype"),
    path("bills/", bills.bills, name="bills"),
    path("check/", bills.check, name="check"),
    path("link/", links.make_link, name="make_link"),
    path("switch/", switches.record, name="record_switch"),
]

urlpatterns = [
    path("", search.home, name="home"),
    path("coops/", coops.choose, name="coops"),
    path("type/", typed.type_bills, name="type_bills"),
    re_path(CALLER, include(call_patterns)),
    path("links/<int:pk>/", links.link, name="link"),
    path("requests/", switches.queue, name="switches"),
    path("requests/<int:pk>/", switches.switch, name="switch"),
    path("log/", log.log, name="log"),
    path("privacy/", privacy.find, name="privacy"),
    path("privacy/<int:pk>/", privacy.holdings, name="holdings"),
    path("privacy/<int:pk>/export/", privacy.download, name="export"),
    path("imports/", include("estimator.desk.imports.urls")),
    path("studies/", include("estimator.desk.studies.urls")),
]
