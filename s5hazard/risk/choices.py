"""Which two spectra a damage scenario compares."""

from collections.abc import Sequence

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.phrases import join, phrase


def chosen_curves(
    curve: str | None,
    against: str | None,
    *,
    known: Sequence[str],
    has_code: bool,
    has_second_model: bool,
    is_earthquake: bool = False,
) -> tuple[str, ...]:
    """Return the curve and any second one. An earthquake stands for each, under its own GMPE."""
    if is_earthquake:
        if curve or against:
            raise InputError(
                phrase("An earthquake takes no curve. Leave that out, or compare two GMPEs.")
            )
        return ("earthquake",) * (1 + has_second_model)
    first = _checked(curve or "design", known)
    if against:
        second = _checked(against, [*known, "none"])
    elif has_second_model and first != "ntc":
        second = first
    elif has_code and first != "ntc":
        second = "ntc"
    else:
        second = "uhs" if first == "design" else "design"
    if has_second_model and second in ("ntc", "none"):
        raise InputError(
            phrase("The second hazard model would have no effect. Compare with design or uhs.")
        )
    if second == first and not has_second_model:
        raise InputError(
            phrase("The two spectra are the same. Give another curve, GMPE or source model.")
        )
    return (first,) if second == "none" else (first, second)


def _checked(text: str, known: Sequence[str]) -> str:
    if (name := text.strip().lower()) not in known:
        unknown = phrase("Unknown curve {name!r}.", name=name)
        raise InputError(join(" ", [unknown, choices_hint(name, known)]))
    return name
