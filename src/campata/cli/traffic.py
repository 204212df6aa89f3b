"""Commands on weigh-in-motion records."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from campata.cli import earthquake_options as o
from campata.cli.bundles import bundled
from campata.cli.files import Decimal, Encoding, Order, importing
from campata.cli.results import Attach, Telling, attached_or, print_sheet, shown_progress
from campata.cli.shared import Json, Workspace, group, print_json, use_workspace
from campata.core.errors import InputError

if TYPE_CHECKING:
    from campata.formats.wim import WimArchive, WimOptions

app = group("Weigh-in-motion records, and the loads that they put on a span.")

Files = Annotated[
    list[Path], typer.Argument(metavar="FILE…", help="CSV, Parquet or MON, of one site.")
]
Span = Annotated[float | None, typer.Option(help="One simple beam carries all lanes.")]
Case = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A deck, effects or vibration, as TOML.")
]


@dataclass(frozen=True)
class Cleaning:
    rules: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The cleaning's limits, as TOML.")
    ] = None
    skip: Annotated[
        list[str] | None, typer.Option(metavar="RULE", help="A rule to leave out; may be repeated.")
    ] = None
    encoding: Encoding = None
    decimal: Decimal = None
    date_order: Order = None

    def options(self) -> "WimOptions":
        from campata.formats.wim import WimOptions

        flags = {name: value for name, value in vars(self).items() if name != "rules"}
        return WimOptions.of(o.choices(self.rules, **flags), self.rules.name if self.rules else "")


@contextmanager
def _records(files: list[Path], options: "WimOptions") -> Iterator["WimArchive"]:
    from campata.formats.wim import cleaned

    with shown_progress("Reading") as progress, cleaned(files, options, progress) as records:
        progress(1)
        yield records


def _case(case: Path | None, **flags: Any) -> dict[str, Any]:
    from campata.formats.loads import with_influences

    return with_influences(o.choices(case, **flags), case.parent if case else Path())


def _print_cleaning(summary: dict[str, Any]) -> None:
    rejected = ", ".join(
        f"{count:,} {rule}" for rule, count in summary["rejected"].items() if count
    )
    print(f"{summary['records']:,} records; rejected: {rejected or 'none'}.")
    print(f"Rules not applied: {', '.join(summary['skipped']) or 'none'}.")


@app.command()
@bundled
def describe(files: Files, cleaning: Cleaning, telling: Telling) -> None:
    """Clean the records, and count their classes, axles, groups and flows."""
    from campata.studies.traffic.description import describe_traffic

    with _records(files, cleaning.options()) as records:
        result = describe_traffic(records)
    if telling.in_words(result, "distributions"):
        for name in ("classes", "axles", "groups"):
            print_sheet(result.tables[name])
        _print_cleaning(result.summary)


@app.command()
@bundled
def replay(
    files: Files, cleaning: Cleaning, telling: Telling, span_m: Span = None, case: Case = None
) -> None:
    """The greatest static effects of the recorded vehicles on a span."""
    from campata.formats.export import Sheet
    from campata.studies.traffic.loads import replay_traffic
    from campata.studies.traffic.span import SpanSpec

    spec = SpanSpec.of(_case(case, span_m=span_m))
    with _records(files, cleaning.options()) as records:
        result = replay_traffic(spec, records)
    if telling.in_words(result, "days"):
        print_sheet(Sheet.of_records(result.summary["effects"]), title="In kNm and kN")
        _print_cleaning(result.summary)


@app.command()
@bundled
def simulate(
    wim: Annotated[list[Path], typer.Option(metavar="FILE", help="The records; may be repeated.")],
    cleaning: Cleaning,
    telling: Telling,
    span_m: Span = None,
    days: Annotated[int | None, typer.Option(help="[default: 365]")] = None,
    vehicles_per_day: Annotated[float | None, typer.Option(help="[default: the records']")] = None,
    flow_factor: float | None = None,
    method: Literal["probability_paper", "moments", "maximum_likelihood", "gev"] | None = None,
    compare: Annotated[bool, typer.Option("--compare", help="With the recorded maxima.")] = False,
    seed: o.Seed = None,
    case: Case = None,
    attach: Attach = None,
    scheduler: o.Scheduler = None,
    threads: o.Threads = None,
    workspace: Workspace = None,
) -> None:
    """A site's yearly and 1,000-year effects, beside those of the codes."""
    from campata.formats.export import Sheet
    from campata.studies.result import Result
    from campata.studies.traffic.loads import TrafficSpec, simulate_traffic

    flow = {"vehicles_per_day": vehicles_per_day, "flow_factor": flow_factor}
    values = _case(
        case, span_m=span_m, days=days, method=method, compare=compare or None, seed=seed, **flow
    )
    spec, options = TrafficSpec.of(values), cleaning.options()

    def compute() -> Result:
        with _records(wim, options) as records, shown_progress("Simulating") as progress:
            return simulate_traffic(spec, records, None, progress)

    with o.runner(scheduler, threads):
        result = attached_or(
            "traffic",
            lambda: values | {"wim": _stored(wim, options)["id"]},
            attach,
            workspace,
            compute,
        )
    if telling.in_words(result, "days"):
        columns = (
            "name",
            "value_yearly",
            "value_1000y",
            "low_1000y",
            "high_1000y",
            "ratio_to_lm1",
            "ratio_to_t2",
        )
        print_sheet(Sheet.of_records(result.summary["effects"]), columns, "In kNm and kN")
        if compared := result.summary.get("comparison"):
            print_sheet(Sheet.of_records(compared), title="Daily maxima")
        _print_cleaning(result.summary)
        print(f"{result.summary['vehicles']:,} vehicles in {spec.days:,} days.")


@importing.command("wim")
@bundled
def import_wim(
    files: Files,
    cleaning: Cleaning,
    name: str = "",
    as_json: Json = False,
    workspace: Workspace = None,
) -> None:
    """A site's weigh-in-motion records, cleaned and without their plates."""
    options = cleaning.options()
    if not name.isprintable():
        raise InputError("--name must be one line of visible characters")
    use_workspace(workspace, create=True)
    if as_json:
        print_json(_stored(files, options, name))
    else:
        _print_cleaning(report := _stored(files, options, name))
        print(f"{report['vehicles']:,} vehicles are stored as number {report['id']}.")


def _stored(files: list[Path], options: "WimOptions", name: str = "") -> dict[str, Any]:
    from campata.app.common.models import COMMAND_LINE
    from campata.app.traffic.models import archive_of, store_wim

    with shown_progress("Reading") as progress:
        site = store_wim(files, options, COMMAND_LINE, name, progress)
    return {"id": site.pk, **archive_of(site.pk).report}
