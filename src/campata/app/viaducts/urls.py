from django.utils.translation import gettext_lazy

from campata.app.runs.names import StudyName
from campata.app.runs.sheets import result_urls
from campata.app.viaducts import forms, results

urlpatterns = result_urls(
    StudyName.STRIPES,
    forms.StripesForm,
    results.stripes,
    gettext_lazy(
        "A viaduct's fragility from non-linear analyses on OpenSees. A run can take hours; "
        "if it is stopped, run the same case again and it goes on."
    ),
)
