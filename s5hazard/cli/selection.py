"""`s5hazard select`."""

import json
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from s5hazard.cases.case import Case
from s5hazard.cli.cases import Basis, with_shared_options
from s5hazard.cli.console import print_rows, progress_display, report, say
from s5hazard.cli.options import (
    Curve,
    Format,
    FormatOption,
    Language,
    files_option,
    option,
    optional_number,
    words,
)
from s5hazard.core.errors import IncompatibleError, InputError
from s5hazard.core.numbers import typed_number
from s5hazard.core.phrases import phrase

if TYPE_CHECKING:
    from s5hazard.selection.result import Selection

_Pair = tuple[str, str] | None


def _span(texts: _Pair, option: str, most: float) -> tuple[float, float] | None:
    return texts and (
        typed_number(texts[0], option, 0, most),
        typed_number(texts[1], option, 0, most),
    )


def _period_range_s(
    given: _Pair, period: str | None, rule: str | None, state: str | None
) -> tuple[float, float] | None:
    from s5hazard.selection.code_rules import code_period_range_s

    if period is None:
        if rule:
            raise InputError(phrase("--range-rule goes with --structure-period. Give that too."))
        return _span(given, "--period-range", 20)
    if given:
        raise InputError(phrase("Give either --period-range or --structure-period."))
    by_state = "service" if state in ("SLO", "SLD") else "ultimate"
    return code_period_range_s(typed_number(period, "--structure-period", 0, 10), rule or by_state)


def _words(text: str | None) -> tuple[str, ...] | None:
    return None if text is None else tuple(words([text]))


@with_shared_options
def select(
    case: Case,
    basis: Basis,
    curve: Curve = None,
    target: Annotated[
        Path | None, option("FILE", "A file with the target spectrum, in place of a site's.")
    ] = None,
    target_units: Annotated[
        str | None, option("UNIT", "Unit of that file, if it names none.  [default: g]")
    ] = None,
    region: Annotated[
        str | None,
        option("NAMES|BOX", "Select a set for each node of the code's grid in this region."),
    ] = None,
    db: Annotated[Path | None, option("FILE", "A records database to choose from.")] = None,
    records: Annotated[
        list[Path] | None, files_option("PATH", "Or a folder or zip of records.")
    ] = None,
    metadata: Annotated[
        list[Path] | None, files_option("FILE", "A table of metadata for --records.")
    ] = None,
    esm: Annotated[
        bool,
        typer.Option(
            "--esm", help="Or fetch the candidates from ESM, and keep them for next time."
        ),
    ] = False,
    flatfile: Annotated[
        Path | None, option("FILE", "With --esm, your own copy of its flatfile.")
    ] = None,
    server: Annotated[
        str | None, option("URL", "With --esm, another address for its services.")
    ] = None,
    period_range: Annotated[
        _Pair, option("A B", "Periods to match, in s.  [default: 0.15 2]")
    ] = None,
    structure_period: Annotated[
        str | None, option("S", "Match the code's range of periods for a structure of this period.")
    ] = None,
    range_rule: Annotated[
        str | None,
        option(
            "ultimate|service|isolated",
            "That range ends at 2 T (at least 2 s), 1.5 T or 1.2 T.  [default: by limit state]",
        ),
    ] = None,
    count: Annotated[
        int | None, option("N", "Number of components, or of pairs.  [default: 7]")
    ] = None,
    pairs: Annotated[
        bool, typer.Option("--pairs", help="Take both horizontals of each record.")
    ] = False,
    srss: Annotated[
        bool, typer.Option("--srss", help="Pairs, matched by the Circolare's SRSS rule (C3.2.3.6).")
    ] = False,
    verticals: Annotated[
        bool, typer.Option("--verticals", help="Write each record's vertical component too.")
    ] = False,
    srss_alpha: Annotated[
        str | None, option("ALPHA", "That rule's multiple of the target.  [default: √2]")
    ] = None,
    scale: Annotated[
        str | None,
        option(
            "fit|pga|none|PERIOD", "How each record is scaled.  [default: fit; pga for a region]"
        ),
    ] = None,
    factor_limits: Annotated[
        _Pair, option("LOW HIGH", "Least and greatest scale factor.  [default: 0.25 4]")
    ] = None,
    lower_tolerance: Annotated[
        str | None, option("PERCENT", "How far the mean may be under the target.  [default: 10]")
    ] = None,
    upper_tolerance: Annotated[
        str | None,
        option(
            "PERCENT|none",
            "How far it may be over.  [default: 30 on the code's curves, or else none]",
        ),
    ] = None,
    magnitude: Annotated[_Pair, option("LOW HIGH", "Window of magnitude.")] = None,
    rhypo: Annotated[_Pair, option("LOW HIGH", "Window of hypocentral distance, in km.")] = None,
    from_disaggregation: Annotated[
        bool,
        typer.Option(
            "--from-disaggregation",
            help="Take those two windows from the disaggregation of the site's hazard.",
        ),
    ] = False,
    record_ground: Annotated[
        str | None, option("A,B", "Take only stations of these ground classes.")
    ] = None,
    mechanism: Annotated[
        str | None, option("NAMES", "Take only these: normal, reverse, strike-slip.")
    ] = None,
    max_drms: Annotated[
        str | None, option("DRMS", "Leave out records whose spectral shape has a greater misfit.")
    ] = None,
    per_event: Annotated[
        int | None, option("N", "Most records from one earthquake.  [default: 1]")
    ] = None,
    per_station: Annotated[
        int | None, option("N", "Most records from one station.  [default: 1]")
    ] = None,
    pin: Annotated[
        list[str] | None, option("RECORD[=FACTOR]", "Keep this record in the set.")
    ] = None,
    exclude: Annotated[list[str] | None, option("RECORD", "Leave this record out.")] = None,
    scenario: Annotated[
        _Pair,
        option(
            "MW KM", "Earthquake to compare intensity and duration with.  [default: the site's]"
        ),
    ] = None,
    seed: Annotated[int | None, option("N", "Seed of the search.  [default: 0]")] = None,
    out: Annotated[Path | None, option("DIR", "The folder for the results.")] = None,
    keep_closest: Annotated[
        bool, typer.Option("--keep-closest", help="Write the closest set, though incompatible.")
    ] = False,
    zips: Annotated[bool, typer.Option(help="For a region: write a zip for each node.")] = True,
    check: Annotated[Path | None, option("DIR", "Check a saved selection, as edited.")] = None,
    again: Annotated[
        Path | None, option("DIR", "Search again for a saved selection, keeping its edits.")
    ] = None,
    output_format: FormatOption = Format.table,
    language: Language = "en",
) -> None:
    """Select real records whose mean matches a spectrum. Exits with 3 if none does."""
    from s5hazard.cases import selection as selection_target
    from s5hazard.design.code.grid import NtcGrid
    from s5hazard.jobs.selection import folder as saved_selection
    from s5hazard.selection.choosing import select_records
    from s5hazard.selection.code_rules import SRSS_ALPHA
    from s5hazard.selection.criteria import WIDEST_TOLERANCE_PCT, Criteria
    from s5hazard.selection.pool import open_pool

    is_at_period = bool(scale) and not str(scale)[0].isalpha()
    pins = [text.partition("=") for text in pin or ()]
    settings = {
        "period_range_s": _period_range_s(
            period_range, structure_period, range_rule, (case.limit_state or "").strip().upper()
        ),
        "count": count,
        "pairs": pairs or srss or bool(srss_alpha) or None,
        "srss_alpha": optional_number(srss_alpha, "--srss-alpha", 1, 2)
        if srss_alpha
        else SRSS_ALPHA
        if srss
        else None,
        "scale": "period" if is_at_period else (scale and scale.lower()) or (region and "pga"),
        "scale_period_s": optional_number(scale if is_at_period else None, "--scale", 0, 20),
        "factor_limits": _span(factor_limits, "--factor-limits", 100),
        "lower_tolerance_pct": optional_number(lower_tolerance, "--lower-tolerance", 0, 100),
        "upper_tolerance_pct": WIDEST_TOLERANCE_PCT
        if (upper_tolerance or "").lower() == "none"
        else optional_number(upper_tolerance, "--upper-tolerance", 0, 100),
        "magnitude": _span(magnitude, "--magnitude", 10),
        "rhypo_km": _span(rhypo, "--rhypo", 999),
        "grounds": _words(record_ground),
        "mechanisms": _words(mechanism),
        "max_drms": optional_number(max_drms, "--max-drms", 0, 10),
        "per_event": per_event,
        "per_station": per_station,
        "pinned": {name: optional_number(f or None, "--pin", 0, 100) for name, _, f in pins}
        or None,
        "excluded": tuple(exclude) if exclude else None,
        "seed": seed,
        "verticals": verticals or None,
    }
    given: dict[str, Any] = {name: value for name, value in settings.items() if value is not None}
    of_target = curve or target or target_units or scenario or from_disaggregation
    source: dict[str, Any] = {"db": db, "records": records or (), "metadata": metadata or ()}
    has_pool = any(source.values())
    if esm and (has_pool or region or check or again):
        raise InputError(
            phrase("--esm goes with no other records, and not with --region, --check or --again.")
        )
    if (flatfile or server) and not esm:
        raise InputError(phrase("--flatfile and --server go with --esm. Give that too."))
    if folder := check or again:
        if given or case.given() or of_target or out or region or (check and (again or has_pool)):
            raise InputError(
                phrase("--check and --again take their settings from the folder. Give no others.")
            )
        if check:
            return _show(saved_selection.check_selection(folder), output_format, language)
        with (
            progress_display() as progress,
            open_pool(**source, progress=progress) if has_pool else nullcontext() as pool,
        ):
            redone = saved_selection.search_again(
                folder, pool, keep_closest=keep_closest, progress=progress
            )
        return _show(redone, output_format, language)
    if factor_limits and given.get("scale") == "none":
        raise InputError(
            phrase("--factor-limits would have no effect with --scale none. Leave it out.")
        )
    criteria = Criteria(**given)
    if region:
        from s5hazard.jobs.selection.region import select_for_region

        grid, years = basis.grid(), case.region_return_period_y()
        if not (isinstance(grid, NtcGrid) and out) or of_target or output_format != Format.table:
            raise InputError(
                phrase(
                    "A region needs --out and the code's grid (`s5hazard data get ntc`), and "
                    "takes no target or format."
                )
            )
        with (
            progress_display() as progress,
            open_pool(**source, progress=progress) as pool,
        ):
            options: dict[str, Any] = {
                "return_period_y": years,
                "ground": case.ground or "A",
                "zips": zips,
            }
            return report(
                select_for_region(region, grid, pool, out, criteria, progress=progress, **options)
            )
    if target_units and not target:
        raise InputError(phrase("--target-units goes with --target. Name its file."))
    if target:
        aim = selection_target.from_file(target, target_units, curve, case)
        if structure_period:  # the file may say its limit state
            span = _period_range_s(None, structure_period, range_rule, aim.spectrum.limit_state)
            criteria = replace(criteria, period_range_s=span or criteria.period_range_s)
    else:
        aim = selection_target.from_site(case, curve, basis.context())
    if from_disaggregation:
        criteria = aim.with_windows(criteria)
    # A target that is too short is refused before the wait.
    aim.spectrum.sd_cm_at(criteria.needed_s)
    earthquake = aim.scenario(criteria.period_range_s, _span(scenario, "--scenario", 999))
    with progress_display() as progress:
        if esm:
            from s5hazard.jobs.selection.esm import select_from_esm

            found = select_from_esm(
                aim.spectrum,
                criteria,
                flatfile=flatfile,
                server=server,
                scenario=earthquake,
                progress=progress,
            )
        else:
            with open_pool(**source, progress=progress) as pool:
                found = select_records(aim.spectrum, pool, criteria, scenario=earthquake)
    if out and found.sets and (found.compatible or keep_closest):
        run = saved_selection.save_selection(found, out, language=language)
        say(phrase("Wrote {count} files in {folder}", count=len(run.files), folder=out))
    return _show(found, output_format, language)


def _show(selection: "Selection", output_format: Format, language: str) -> None:
    from s5hazard.render.selection.tables import as_dict, as_table

    content = as_dict(selection, language)
    if output_format == Format.json:
        typer.echo(json.dumps(content, indent=1, allow_nan=False))
    else:
        notes = selection.notes if output_format == Format.csv else ()
        print_rows(output_format, as_table(selection, language), content["records"], notes)
    if not selection.compatible:
        raise IncompatibleError(selection.failure)
