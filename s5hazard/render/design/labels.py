"""What tables, pictures and reports call a site, its case and the spectrum that governs."""

from dataclasses import replace

from s5hazard.core.phrases import compose, join, phrase
from s5hazard.design.code.site import SiteSpectrum, component_name
from s5hazard.design.spectrum import DesignSpectrum


def site_label(spectrum: SiteSpectrum) -> str:
    position = compose("lon {lon:.4f}, lat {lat:.4f}", lon=spectrum.lon, lat=spectrum.lat)
    if town := spectrum.place:
        return join(", ", [town, f"ISTAT {town.istat}", position])
    return phrase("Site at {position}", position=position)


def case_label(spectrum: SiteSpectrum, return_period_y: float | None = None) -> str:
    state = spectrum.limit_state
    years = round(return_period_y or spectrum.return_period_y, 0 if state else 6)
    time = phrase("Return period {years:g} years", years=years)
    return join(
        ", ", [join(" ", [time, f"({state.name})" if state else ""]), motion_label(spectrum)]
    )


def motion_label(spectrum: SiteSpectrum) -> str:
    """Describe all of a case but its site and return period."""
    return join(", ", [each.mention for each in spectrum.settings()])


def life_label(spectrum: SiteSpectrum) -> str:
    state = spectrum.limit_state
    assert state is not None
    return phrase(
        "nominal life {life_y:g} years, use class {use_class}, CU {cu:g}",
        life_y=state.nominal_life_y,
        use_class=state.use_class,
        cu=state.use_coefficient,
    )


def basis_label(spectrum: DesignSpectrum) -> str:
    """What D10 and T_D are of."""
    model = spectrum.model
    return phrase(
        "ground A, {damping_pct:g}%, {component}",
        damping_pct=model.damping_pct,
        component=component_name(model.is_vertical),
    )


def governing_label(spectrum: SiteSpectrum) -> str:
    """Over which periods each spectrum gives the greater displacement; empty without the two."""
    if not (isinstance(spectrum, DesignSpectrum) and spectrum.envelope):
        return ""
    ranges, sentences, remark = spectrum.envelope.governing, [], ""
    if ranges[0].curve == "design":
        shortest, *ranges = ranges
        if shortest.to_s > (tc_s := spectrum.envelope.ntc.tc_s):
            ranges.insert(0, replace(shortest, from_s=tc_s))
        remark = phrase(
            "Under {period_s:.3g} s use the code's too: S5 is greater there only by its bilinear "
            "shape.",
            period_s=min(shortest.to_s, tc_s),
        )
    for curve, name in (("ntc", "NTC 2018"), ("design", "S5")):
        spans = [
            phrase("from {first_s:.3g} to {last_s:.3g} s", first_s=each.from_s, last_s=each.to_s)
            for each in ranges
            if each.curve == curve
        ]
        if spans:
            sentences.append(phrase("{name} governs {spans}.", name=name, spans=join(", ", spans)))
    return join(" ", [*sentences, remark])
