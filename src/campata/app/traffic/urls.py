from django.urls import path
from django.utils.translation import gettext_lazy

from campata.app.runs.names import StudyName
from campata.app.runs.sheets import result_urls
from campata.app.traffic import forms, records, results

urlpatterns = [
    path("wim/upload/", records.upload, name="add-wim"),
    *result_urls(
        StudyName.WIM,
        forms.DescriptionForm,
        records.description,
        gettext_lazy("The vehicles that a site's scales have weighed."),
    ),
    *result_urls(
        StudyName.REPLAY,
        forms.ReplayForm,
        results.replay,
        gettext_lazy("What the recorded vehicles did to a span."),
    ),
    *result_urls(
        StudyName.TRAFFIC,
        forms.TrafficForm,
        results.simulation,
        gettext_lazy("A site's own traffic load on a span, in a year and in a thousand."),
    ),
    *result_urls(
        StudyName.FACTORS,
        forms.FactorsForm,
        results.factors,
        gettext_lazy("A design strength from test results, and what more tests would buy."),
    ),
]
