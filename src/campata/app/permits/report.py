"""A request as a PDF. Only a granted one reads as a permit."""

import polars as pl
from django.utils.translation import gettext as _

from campata.app.common import display
from campata.app.common.models import Office
from campata.app.permits import shown
from campata.app.permits.decisions import no_longer_passing
from campata.app.permits.journey import journey_facts, route_title
from campata.app.permits.models import Permit, Standing
from campata.app.reports.views import new_report
from campata.app.runs.models import State
from campata.formats.pdf import Report
from campata.permits.verdicts import Basis, Verdict
from campata.structures.vehicles import KN_PER_T, Vehicle


def permit_facts(permit: Permit) -> list[tuple[str, str]]:
    decided = [
        (_("Decided by"), display.plain(permit.decided_by)),
        (_("Decided on"), display.day(permit.decided_at)),
    ]
    return [
        (_("Haulier"), permit.haulier),
        (_("Reference"), display.plain(permit.reference)),
        (_("Day of travel"), display.day(permit.travel_on)),
        (_("Requested on"), display.day(permit.requested_at)),
        *(decided if permit.status != Standing.REQUESTED else ()),
    ]


def lapse(permit: Permit) -> str:
    """A warning, if a granted permit no longer holds on today's records."""
    codes = no_longer_passing(permit.run) if permit.status == Standing.GRANTED else []
    warning = _("On today's records these bridges no longer pass as stated: {codes}.")
    return warning.format(codes=", ".join(codes)) if codes else ""


def permit_report(permit: Permit, office: Office) -> Report:
    run, vehicle = permit.run, Vehicle.of(permit.run.spec["vehicle"])
    title = _("Exceptional load {number}").format(number=permit.pk)
    report = new_report(office, f"{title}: {Standing(permit.status).label.lower()}", office.name)
    if permit.status != Standing.GRANTED:
        report.warning(_("This is not a permit to travel."))
    report.warning(lapse(permit))
    if run.summary.get("fictional"):
        report.warning(_("Fictional data, generated for demonstration."))
    is_done = run.state == State.DONE
    report.facts([*permit_facts(permit), *(journey_facts(run) if is_done else ())])
    if permit.note:
        is_granted = permit.status == Standing.GRANTED
        report.heading(_("Further conditions") if is_granted else _("Reason"))
        report.paragraph(permit.note)
    report.heading(_("Vehicle"))
    loads = " + ".join(display.number(round(kn / KN_PER_T, 2)) for kn in vehicle.axles_kn)
    report.paragraph(
        f"{shown.description(vehicle)}.\n{_('Axle loads, from the front (t)')}: {loads}\n"
        f"{_('Spacings (m)')}: {' + '.join(map(display.number, vehicle.spacings_m))}"
    )
    if not is_done:
        return report
    report.heading(route_title(run, 1))
    report.paragraph(f"{_('The whole route')}: {Verdict(run.summary['verdict']).label.lower()}.")
    rows = [
        [
            f"{' · '.join(filter(None, (row['code'], row['road'])))}\n{row['name']}".strip(),
            f"{Verdict(row['verdict']).label}\n{shown.notes(row)}".strip(),
            Basis(row["basis"]).label,
            shown.ratio(row["ratio"]),
        ]
        for row in run.table("bridges").filter(pl.col("route") == 1).iter_rows(named=True)
    ]
    report.table(
        [_("Bridge"), _("Verdict"), _("Judged by"), _("Ratio")], rows, numbers_from=2, leads=True
    )
    report.paragraph(_("The ratio is the vehicle's effect over what is allowed."))
    report.heading(_("What this rests on"))
    report.paragraph("\n".join(display.worded(each) for each in run.summary["cautions"]))
    report.paragraph(f"{run}, {display.day(run.finished_at)}. {run.summary['credit']}")
    return report
