from django.urls import path

from estimator.desk.imports import codes, views

urlpatterns = [
    path("", views.imports, name="imports"),
    path("<int:pk>/", views.one_import, name="import"),
    path("<int:pk>/cancel/", views.cancel, name="cancel_import"),
    path("codes/", codes.codes, name="codes"),
    path("<int:pk>/again/", views.again, name="import_again"),
    path("fit/", views.fit, name="fit_to_accounts"),
]
