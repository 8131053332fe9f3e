"""NRML's sources that list their ruptures: multi-section faults, and non-parametric sources.

Each rupture becomes a fault that breaks whole. It is given by the chances of 0, 1, 2... events in a
span of time, and we take the Poisson rate that has the same mean count.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree

from s5hazard.core.errors import InputError, first_few
from s5hazard.sources.faults import Fault
from s5hazard.sources.magnitudes import Discrete
from s5hazard.sources.membership import Membership
from s5hazard.sources.nrml_nodes import Node
from s5hazard.sources.nrml_surfaces import point_at_depth, read_sections, surface_in
from s5hazard.sources.surfaces import AnySurface, Joined, Mesh

RUPTURES = ("singlePlaneRupture", "multiPlanesRupture", "simpleFaultRupture", "complexFaultRupture")
_COLUMNS = ("mag", "rake", "probs_occur", "rupture_idxs")
_NOTABLE_DEPARTURE = 0.01


class ListedRuptures:
    """Reads those sources of one file, with the files that go with it."""

    def __init__(self, path: Path, model: Node, section_files: Sequence[Path] | None) -> None:
        self._path, self._model, self._section_files = path, model, section_files
        self.files: list[Path] = []  # that were read
        self._departures: dict[str, float] = {}

    @property
    def notes(self) -> list[str]:
        departing = {k: v for k, v in self._departures.items() if v > _NOTABLE_DEPARTURE}
        if not departing:
            return []
        return [
            f"The ruptures of {first_few(departing)} are not Poisson, and are taken as Poisson "
            "with the same mean count. That holds for strong motion. At a level that a rupture "
            f"nearly always exceeds, its rate is up to {max(departing.values()):.0%} off."
        ]

    def read(self, source: Node, label: str, membership: Membership) -> list[Fault]:
        membership = replace(membership, whole=label)
        nodes = [each for each in source.children([*RUPTURES, "faults"]) if each.tag != "faults"]
        is_sectioned = source.tag == "multiFaultSource"
        rows = self._from_hdf5(source, label) if is_sectioned and not nodes else nodes
        faults = []
        for index, row in enumerate(rows):
            node = Node(row.element, f"{source.place}, rupture {index}")
            start = None if is_sectioned else point_at_depth(node.one("hypocenter"))
            rates = Discrete((node.one("magnitude").number(0, 10),), (self._rate(node, label),))
            faults.append(
                Fault(
                    label=f"{label}:{index}",
                    surface=self._surface(node, is_sectioned),
                    rake_deg=node.one("rake").number(-180, 180),
                    magnitudes={"main": rates},
                    size=None,
                    membership=membership,
                    hypocentre=start,
                )
            )
        if not faults:
            raise source.fault(f"{source.tag} has no ruptures. Add one")
        return faults

    def _rate(self, rupture: Node, label: str) -> float:
        if others := rupture.element.attrib.keys() - {"probs_occur"}:
            raise rupture.fault(f"{first_few(others)} is not supported in {rupture.tag}. Remove it")
        chances = rupture.numbers(0, 1, "probs_occur")
        if abs(sum(chances) - 1) > 1e-3 or not chances[0]:
            raise rupture.fault("probs_occur must sum to 1, and leave a chance of none. Correct it")
        if count := sum(events * chance for events, chance in enumerate(chances)):
            some = sum(chances[1:]) / sum(chances)
            departure = abs(count / -math.log1p(-min(some, 1 - 1e-15)) - 1)
            self._departures[label] = max(self._departures.get(label, 0), departure)
        return count / self._span_y

    @cached_property
    def _span_y(self) -> float:
        return self._model.number(1e-3, 1e6, "investigation_time")

    def _surface(self, rupture: Node, is_sectioned: bool) -> AnySurface:
        if not is_sectioned:
            return surface_in(rupture, ["magnitude", "rake", "hypocenter"])
        rupture.allow(["magnitude", "rake", "sectionIndexes"])
        labels = rupture.one("sectionIndexes").element.get("indexes", "").replace(",", " ").split()
        if not labels or not all(each in self._sections for each in labels):
            unknown = first_few(each for each in labels if each not in self._sections)
            raise rupture.fault(f"its sections are missing or unknown ({unknown}). Correct indexes")
        return Joined(tuple(mesh for each in labels for mesh in self._sections[each]))

    @cached_property
    def _sections(self) -> dict[str, tuple[Mesh, ...]]:
        beside = [self._path.with_name(f"{e}sections.xml") for e in (f"{self._path.stem}_", "")]
        paths = self._section_files or [each for each in beside if each.exists()][:1]
        if not paths:
            raise InputError(
                f"{self._path}: a multiFaultSource needs its geometryModel. Put that beside it as "
                f"{beside[0].name}, or name both in a job's logic tree."
            )
        self.files += paths
        return read_sections(paths)

    def _from_hdf5(self, source: Node, label: str) -> Iterator[Node]:
        """Yield the rows of the table beside the file as elements, to be checked as those are."""
        import h5py

        path = self._path.with_suffix(".hdf5")
        try:
            with h5py.File(path, "r") as file:
                columns = [file[label][name][()].tolist() for name in _COLUMNS]
            rows = [
                (mw, rake_deg, " ".join(map(repr, chances)), _section_ids(sections))
                for mw, rake_deg, chances, sections in zip(*columns, strict=True)
            ]
        except (OSError, KeyError, ValueError, TypeError, AttributeError):
            raise source.fault(
                f"it lists no ruptures, and {path.name} does not hold {', '.join(_COLUMNS)} under "
                f"{label}. Put the table that OpenQuake wrote beside it"
            ) from None
        self.files.append(path)
        for mw, rake_deg, chances, ids in rows:
            element = ElementTree.Element("multiPlanesRupture", probs_occur=chances)
            ElementTree.SubElement(element, "magnitude").text = repr(mw)
            ElementTree.SubElement(element, "rake").text = repr(rake_deg)
            ElementTree.SubElement(element, "sectionIndexes", indexes=ids)
            yield Node(element, source.place)


def _section_ids(cell: bytes | Sequence[int]) -> str:
    """Despite its name, `rupture_idxs` holds the sections' ids, and not their positions."""
    return cell.decode() if isinstance(cell, bytes) else " ".join(map(str, cell))
