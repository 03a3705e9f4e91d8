from django.urls import path

from estimator.member.views import estimate, keeping, links, quotes, rates, start, switching, usage, what_ifs

app_name = "member"

urlpatterns = [
    path("", start.home, name="home"),
    path("coop/<slug:slug>/", start.start, name="start"),
    path("coop/<slug:slug>/months/", start.months, name="months"),
    path("coop/<slug:slug>/sample/", start.sample, name="sample"),
    path("coop/<slug:slug>/lights/", quotes.lights, name="lights"),
    path("coop/<slug:slug>/charging/", quotes.charging, name="charging"),
    path("coop/<slug:slug>/deleted/", keeping.deleted, name="deleted"),
    path("coop/<slug:slug>/rates/", rates.rates, name="rates"),
    path("coop/<slug:slug>/rates/<path:code>/", rates.rate, name="rate"),
    path("coop/<slug:slug>/theme.css", start.theme, name="theme"),
    path("usage/<slug:token>/", usage.usage, name="usage"),
    path("usage/<slug:token>/bills/", start.bills, name="bills"),
    path("usage/<slug:token>/start/", start.start_again, name="start_again"),
    path("usage/<slug:token>/demand/", start.demand, name="demand"),
    path("result/<slug:token>/", estimate.result, name="result"),
    path("result/<slug:token>/option/<int:number>/", estimate.option, name="option"),
    path("result/<slug:token>/option/<int:number>/switch/", switching.switch, name="switch"),
    path("result/<slug:token>/change/", estimate.change, name="change"),
    path("result/<slug:token>/what-if/", what_ifs.what_if, name="what_if"),
    path("result/<slug:token>/download/", keeping.download, name="download"),
    path("result/<slug:token>/again/", keeping.again, name="again"),
    path("result/<slug:token>/delete/", keeping.delete, name="delete"),
    path("link/<slug:token>/", links.result, name="link"),
    path("link/<slug:token>/option/<int:number>/", links.option, name="link_option"),
    path("link/<slug:token>/option/<int:number>/switch/", links.switch, name="link_switch"),
]
