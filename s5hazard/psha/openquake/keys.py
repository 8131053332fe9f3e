"""The keys of a job.ini: which are honoured, which change nothing, and their values."""

import ast
import configparser
import difflib
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from s5hazard.core.errors import InputError, first_few
from s5hazard.core.notes import caution
from s5hazard.core.text import read_text
from s5hazard.sources.membership import region_key

_HONOURED = {
    *("calculation_mode", "investigation_time", "poes", "truncation_level", "maximum_distance"),
    *("intensity_measure_types", "intensity_measure_types_and_levels", "use_rates"),
    *("source_model_logic_tree_file", "source_model_file", "gsim_logic_tree_file", "gsim"),
    *("width_of_mfd_bin", "minimum_magnitude", "number_of_logic_tree_samples"),
    *("sites", "sites_csv", "site_model_file", "region", "region_grid_spacing"),
    *("reference_vs30_value", "reference_vs30_type", "reference_depth_to_1pt0km_per_sec"),
    *("max_site_model_distance", "quantiles", "quantile_hazard_curves"),
    *("individual_rlzs", "individual_curves"),
}
# These choose how OpenQuake works and what it exports, or serve its other modes and GMPEs.
_WITHOUT_EFFECT = {
    *("description", "export_dir", "exports", "random_seed", "ses_seed", "master_seed"),
    *("sampling_method", "mean", "mean_hazard_curves", "hazard_maps", "uniform_hazard_spectra"),
    *("concurrent_tasks", "max_sites_disagg", "split_sources", "split_by_gsim", "split_time"),
    *(
        "tiling",
        "max_blocks",
        "max_weight",
        "min_weight",
        "max_sites_per_tile",
        "cache",
        "pmap_max_gb",
    ),
    *("time_per_task", "outs_per_task", "max_potential_paths", "max_data_transfer", "oversampling"),
    *("minimum_engine_version", "optimize_same_id_sources", "tile_spec", "ses_per_logic_tree_path"),
    *("mag_bin_width", "distance_bin_width", "coordinate_bin_width", "num_epsilon_bins"),
    *("number_of_ground_motion_fields", "ground_motion_correlation_model"),
    "ground_motion_correlation_params",
    *("reference_depth_to_2pt5km_per_sec", "reference_depth_to_1pt4km_per_sec"),
}
# These set how coarsely OpenQuake sums over ruptures. We take the same integral by our own steps.
_MESHES = {
    *("rupture_mesh_spacing", "complex_fault_mesh_spacing", "area_source_discretization"),
    *("pointsource_distance", "ps_grid_spacing", "collapse_level"),
}
# These are accepted only where they ask for nothing.
_WHEN_OFF = {
    *("disagg_by_src", "horiz_comp_to_geom_mean", "shift_hypo", "minimum_distance", "max", "std"),
    *("max_hazard_curves", "std_hazard_curves", "soil_intensities", "infer_occur_rates"),
    *("ground_motion_fields", "hazard_curves_from_gmfs", "floating_x_step", "floating_y_step"),
}
_OFF = ("false", "0", "0.0", "no", "none")
_SCALE = re.compile(r"(log|lin)scale\(([^()]*)\)")
_MOST_LEVELS = 1000


@dataclass(frozen=True)
class JobKeys:
    path: Path
    values: Mapping[str, str]  # those that are not empty

    @classmethod
    def read(cls, path: Path) -> "JobKeys":
        parser = configparser.ConfigParser(
            interpolation=None, default_section="\0", inline_comment_prefixes=("#", ";")
        )
        try:
            parser.read_string(read_text(path), str(path))
        except configparser.Error as error:
            cause = " ".join(str(error).split())[:200]
            raise InputError(f"{path}: not a job.ini ({cause}). Correct that line.") from None
        values: dict[str, str] = {}
        for key, text in (each for name in parser.sections() for each in parser.items(name)):
            if text.strip() and values.setdefault(key, text.strip()) != text.strip():
                raise InputError(f"{path}, {key}: it is given twice, with two values. Keep one.")
        return cls(path, values)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def fault(self, key: str, message: str) -> InputError:
        if re.search(r"(^|\s)-?\d+,\d+(\s|,|$)", self.values.get(key, "")):
            message += ". A job.ini needs a decimal point, and not a comma"
        return InputError(f"{self.path}, {key}: {message}.")

    def unsupported(self) -> Iterator[InputError]:
        if (mode := self.values.get("calculation_mode", "")).lower() != "classical":
            yield self.fault("calculation_mode", f"{mode!r} is not supported. Use classical")
        known = _HONOURED | _WITHOUT_EFFECT | _MESHES
        for key, text in self.values.items():
            if key not in known and not (key in _WHEN_OFF and text.lower() in _OFF):
                close = difflib.get_close_matches(key, known, 1, cutoff=0.9)
                remedy = (
                    f"Write {close[0]}" if close else "Remove it, if you can do without its effect"
                )
                yield self.fault(key, f"the key {key} is not supported. {remedy}")

    def notes(self) -> Iterator[str]:
        if meshes := sorted(_MESHES & self.values.keys()):
            yield (
                f"The sums over ruptures are taken by our own fine steps, not by "
                f"{first_few(meshes, 6)}. OpenQuake's results tend to ours as those are refined."
            )

    def is_on(self, *keys: str) -> bool:
        return any(self.values.get(key, "false").lower() not in _OFF for key in keys)

    def one_of(self, *keys: str) -> str:
        """Return whichever of these keys is given."""
        given = [key for key in keys if key in self]
        if len(given) != 1:
            count = f"{len(given)} of them are" if given else "none of them is"
            raise self.fault(" or ".join(keys), f"{count} given. Give one")
        return given[0]

    def file(self, key: str) -> Path:
        return self.path.parent / self.values[key]

    def numbers(self, key: str, low: float, high: float) -> list[float]:
        words = re.split(r"[\s,\[\]]+", self.values.get(key, ""))
        return [self.checked(key, word, low, high) for word in words if word]

    def number(self, key: str, low: float, high: float, default: float | None = None) -> float:
        if default is not None and key not in self:
            return default
        return self.checked(key, self.values.get(key, ""), low, high)

    def checked(self, key: str, value: object, low: float, high: float) -> float:
        try:
            number = float(value) if isinstance(value, str | int | float) else math.nan
        except (ValueError, OverflowError):
            number = math.nan
        if not low <= number <= high:
            shown = f"{str(value)[:60]!r} is not supported" if value != "" else "it is missing"
            raise self.fault(key, f"{shown}. Give a value from {low:g} to {high:g}")
        return number

    def literal(self, key: str) -> Any:
        """Read a number, a list or a dictionary. The text is never run."""

        def levels(found: re.Match[str]) -> str:
            first, last, count = map(float, found[2].split(","))
            if not (0 < first < last < math.inf and 1 < count <= _MOST_LEVELS):
                raise self.fault(
                    key, f"give {found[1]}scale two rising levels, and a count up to {_MOST_LEVELS}"
                )
            spread = np.geomspace if found[1] == "log" else np.linspace
            return repr(spread(first, last, int(count)).tolist())

        try:
            return ast.literal_eval(_SCALE.sub(levels, " ".join(self.values[key].split())))
        except InputError:
            raise
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            raise self.fault(
                key, "its value cannot be read. Check its brackets and quotes"
            ) from None

    def by_region(
        self, key: str, regions: Mapping[str, str], default: float | None
    ) -> dict[str, Any]:
        """Read one value, or one for each tectonic region, as a value for each of these regions."""
        given = self.literal(key) if key in self else {}
        if not isinstance(given, dict):
            given = {"default": given}
        own = {region_key(str(name)): value for name, value in given.items()}
        found = {region: own.get(region, own.get("default", default)) for region in regions}
        if lacking := [repr(regions[region]) for region, value in found.items() if value is None]:
            raise self.fault(key, f"there is none for the region {first_few(lacking)}. Add it")
        return found

    def unused_regions(self, regions: Mapping[str, str]) -> Iterator[str]:
        """Note a region that may be misspelt: no source is in it, while another has no value."""
        for key in ("maximum_distance", "minimum_magnitude"):
            if key in self and isinstance(given := self.literal(key), dict):
                own = {region_key(str(name)): repr(name) for name in given if name != "default"}
                unused = [name for region, name in own.items() if region not in regions]
                if unused and (left := [repr(v) for k, v in regions.items() if k not in own]):
                    yield caution(
                        "site",
                        f"No source is in {first_few(unused)}, which {key} names, and it has no "
                        f"value of its own for {first_few(left)}. Check the spelling.",
                    )
