"""The form that requests a run."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect

from campata.app.common.access import Request
from campata.app.common.forms import Sectioned
from campata.app.runs import queue
from campata.app.runs.catalogue import STUDIES
from campata.app.runs.models import Run
from campata.app.runs.names import StudyName
from campata.core.errors import InputError


class StudyForm(Sectioned, forms.Form):
    """Its fields are named as in the study's spec, which does the checking."""

    @classmethod
    def like(cls, study: StudyName, run: Run | None) -> "StudyForm":
        """Filled in as for `run`, or with the spec's defaults."""
        fields = STUDIES[study].spec.model_fields
        defaults = {
            n: f.get_default(call_default_factory=True)
            for n, f in fields.items()
            if not f.is_required()
        }
        initial: dict[str, Any] = (
            run.spec if run else {n: v for n, v in defaults.items() if v != ()}
        )
        return cls(initial=initial)

    def spec_values(self, request: Request) -> dict[str, Any]:
        return self.cleaned_data

    def start(self, study: StudyName, request: Request) -> HttpResponse | None:
        """None if the form has errors to show."""
        try:
            if self.is_valid():
                return redirect(queue.request_run(study, self.spec_values(request), request.user))
        except InputError as error:
            show_problems(self, error)
        return None


def show_problems(form: forms.BaseForm, error: InputError) -> None:
    """Each beside its field, if it has one."""
    # A case in TOML has keys where other forms have fields.
    keyed = "case" in form.fields
    for problem in error.problems[:100]:
        name = "" if problem.source else problem.column.partition(".")[0]
        if name in form.fields:
            form.add_error(name, problem.cause)
        else:
            form.add_error(None, str(problem) if problem.source or keyed else problem.cause)
