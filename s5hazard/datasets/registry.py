"""The datasets that can be downloaded, each pinned to a commit and to its checksums.

No publisher offers a file that could be pinned, so the addresses are of third parties' copies.
"""

import os
from dataclasses import dataclass
from pathlib import PurePosixPath

from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.phrases import join, phrase
from s5hazard.core.results import Result, Rows

PUBLIC_HOST = "https://raw.githubusercontent.com"


@dataclass(frozen=True)
class PinnedFile:
    path: str  # in its repository
    size_bytes: int
    sha256: str
    origin: tuple[str, str] | None = None  # a repository and a commit, if not its edition's

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).name


@dataclass(frozen=True)
class Edition:
    """One copy of a dataset. The first file is the one that the dataset's name stands for."""

    repository: str
    commit: str
    files: tuple[PinnedFile, ...]
    is_downloaded: bool = True  # if not, it is only recognised when a user brings it

    @property
    def origins(self) -> list[tuple[str, str]]:
        """The repositories that its files are in, each with its commit."""
        own = self.repository, self.commit
        return list(dict.fromkeys(each.origin or own for each in self.files))

    @property
    def folder_address(self) -> str:
        return folder_address(self.repository, self.commit)

    def address(self, file: PinnedFile) -> str:
        return f"{folder_address(*file.origin or (self.repository, self.commit))}/{file.path}"


def folder_address(repository: str, commit: str) -> str:
    host = os.environ.get("S5HAZARD_MIRROR") or PUBLIC_HOST
    return f"{host.rstrip('/')}/{repository}/{commit}"


@dataclass(frozen=True, repr=False)
class Dataset(Result):
    """A public dataset that `get_dataset` can download.

    Attributes
    ----------
    name, title
        What it is asked for by, and what it holds.
    publisher, credit, licence
        Who publishes it, what to cite, and the terms of its use.
    size_bytes
        The size of its download.
    """

    name: str
    title: str
    publisher: str
    credit: str
    licence: str
    editions: tuple[Edition, ...]  # the best first

    @property
    def size_bytes(self) -> int:
        return sum(each.size_bytes for each in self.editions[0].files)

    def _summary(self) -> tuple[str, Rows]:
        return self.name, [
            ("Title", self.title),
            ("Publisher", self.publisher),
            ("Credit", self.credit),
            ("Licence", self.licence),
        ]


_NTC = Dataset(
    name="ntc",
    title=phrase("The building code's hazard grid: ag, F0 and Tc* at 10,751 nodes"),
    publisher="Ministero delle Infrastrutture, "
    "https://dati.mit.gov.it/catalog/dataset/parametri-spettrali",
    credit=phrase("Table 1 of Annex B of the decree of 14 January 2008, from INGV's hazard model"),
    licence=phrase("Open data; the terms are unverified"),
    editions=(
        Edition(
            "ElioCi/quake1",
            "f8112aa71a3843d81147509d4b180ab31b9c5e52",
            (
                PinnedFile(
                    "files/spettri2008.csv",
                    2455434,
                    "8e267d702452a81662d023ac0523f2cb67142fdeeac774c535c48db995e769af",
                ),
            ),
        ),
        Edition(
            "michelecoppino-cell/structural",
            "43d09b8b591ee5f09c640eb81adbbcd0a51ae756",
            (
                PinnedFile(
                    "dati/spettri2008.csv",
                    2455553,
                    "9468fdce270dee67df1aefa8060e7f08fd467b314714490ddc351edf2a07aa22",
                ),
            ),
        ),
        Edition(
            "elisa82/haselREC",
            "cc4b6ecbbf32e0d3806b9d22b69e47429ff62d93",
            (
                PinnedFile(
                    "share/AllegatoB.txt",
                    1678956,
                    "f5f6281e5e34fa0fb569e7dfd9274607d288469bc4a634244c10178e1a6d6143",
                ),
            ),
            is_downloaded=False,
        ),
    ),
)
_CPTI15 = Dataset(
    name="cpti15",
    title=phrase("The parametric catalogue of Italian earthquakes, CPTI15 v4.0"),
    publisher="INGV, https://emidius.mi.ingv.it/CPTI15-DBMI15",
    credit="Rovida et al. (2022), doi:10.13127/CPTI/CPTI15.4",
    licence=phrase("CC BY-SA 4.0 is assumed; CC BY 4.0 is also reported"),
    editions=(
        Edition(
            "dhruvpai/dynamic-zipfian-profiler",
            "c40a28cf285605c6ffa6e69a42ec10194fa81cb4",
            (
                PinnedFile(
                    "CPTI15_v4.0.csv",
                    869976,
                    "3dbebf1f8322262864f96778a549867953977c8a926be65d6228099ac0128187",
                ),
            ),
        ),
    ),
)
_DISS_FILES = (
    ("SHP/ISS321.shp", 38708, "c30b555d7ba313be86775319d966f5e824bca188e020e8518f74f9a91dd4e52f"),
    ("SHP/ISS321.shx", 1116, "b75c0eb2f43fe28d3d7be59c991cd224e593c71ee63f79bf534f36a99f09e589"),
    ("SHP/ISS321.dbf", 86498, "fdbf5ebba647084954d9427ed2066da17fcafd196e950cdd15b2d28effb7ee1c"),
    ("SHP/ISS321.prj", 143, "98aaf3d1c0ecadf1a424a4536de261c3daf4e373697cb86c40c43b989daf52eb"),
    (
        "SHP/CSSTOP321.shp",
        51204,
        "4a009ac4cf16f116a6f66dbbdaabd14e951fc85d021ee6d3cf10473e95378669",
    ),
    ("SHP/CSSTOP321.shx", 1604, "377e64058718c5d86d24247767058a7a9c61f3775bdbc2c258aba12ddd2e1f67"),
    (
        "SHP/CSSTOP321.dbf",
        97401,
        "4c33cfb51d0082fc17151cc13985a45be2fcb0bc8a9d45d3d17cba9f1160540b",
    ),
    ("SHP/CSSTOP321.prj", 143, "98aaf3d1c0ecadf1a424a4536de261c3daf4e373697cb86c40c43b989daf52eb"),
    (
        "README_DISS321.txt",
        6905,
        "3d516284b33387c08d20aa44ad2154eab4127b78daf1128a32cb128328fbaf84",
    ),
)
_DISS = Dataset(
    name="diss",
    title=phrase("The Database of Individual Seismogenic Sources, DISS 3.2.1"),
    publisher="INGV, https://diss.ingv.it",
    credit="DISS Working Group (2018), doi:10.6092/INGV.IT-DISS3.2.1",
    licence=phrase("CC BY-SA 4.0 is assumed; CC BY 4.0 is also reported"),
    editions=(
        Edition(
            "kirstybayliss/Italy_background_inlabru",
            "17befca790ec15d1f5c200876c08e9bfa10391e8",
            tuple(
                PinnedFile(f"input/DISS_3.2.1_shp/{path}", size_bytes, sha256)
                for path, size_bytes, sha256 in _DISS_FILES
            ),
        ),
    ),
)
_ESHM13 = Dataset(
    name="eshm13",
    title=phrase("The area sources of the European Seismic Hazard Model of 2013"),
    publisher="SHARE, http://www.efehr.org",
    credit="Woessner et al. (2015), doi:10.1007/s10518-015-9795-1",
    licence=phrase("The terms are unverified"),
    editions=(
        Edition(
            "elisa82/haselREC",
            "b02b86ea2e7f81a2d21d98974b0a8c506c26ba63",
            (
                PinnedFile(
                    "OQ-hazard/AvgSA/ssm01.xml",
                    2677619,
                    "6a6ca4567d5290b1e71951cba96e112e7e76f74716301068994f46f668055c32",
                ),
            ),
        ),
    ),
)
_TOTALS_ORIGIN = "lvalnegri/HydroGeoRiskIT", "d5b223d046fec6894c512a4022d9e0e83bf62ddf"
_TOTALS = PinnedFile(
    "data-raw/csv/dataset.csv",
    3165349,
    "e4f7022f0737d062a197a3a5bfa19ec99d6496890198d4d360f720da97e4a712",
)
_ZONINGS = tuple(
    PinnedFile(
        f"seismic_design_shapefiles/{name}_Italy.dbf",
        2937622,
        sha256,
        ("hcrowley/esrm20_exposure", "92dba8635412c2cb16baba9372c1730551b5c9be"),
    )
    for name, sha256 in (
        ("CDL2", "a3a37f7e6476c464dccb835b8dee597f1f35874e8278a379e3f0bc0002c493ee"),
        ("CDL3", "ef982e7ddc7e6a07d7b2e523d3d94784bed76d1be56e33f63b49d5636f27fe70"),
    )
)
_BUILDINGS = Dataset(
    name="buildings",
    title=phrase("The number of buildings in each municipality, and the past seismic zonings"),
    publisher="ISTAT, https://www.istat.it; EFEHR, http://www.efehr.org",
    credit=phrase("ISTAT's census of 2011; the European Seismic Risk Model of 2020 (ESRM20)"),
    licence="CC BY",
    editions=(
        Edition(*_TOTALS_ORIGIN, (_TOTALS, *_ZONINGS)),
        Edition(*_TOTALS_ORIGIN, (_TOTALS,), is_downloaded=False),
    ),
)
DATASETS = {each.name: each for each in (_NTC, _CPTI15, _DISS, _ESHM13, _BUILDINGS)}


def list_datasets() -> list[Dataset]:
    """List the public datasets that `get_dataset` can download. This uses no network.

    Returns
    -------
    list of Dataset
        Each with its publisher, credit and licence.

    Examples
    --------
    >>> import s5hazard
    >>> [dataset.name for dataset in s5hazard.list_datasets()]
    ['ntc', 'cpti15', 'diss', 'eshm13', 'buildings']
    """
    return list(DATASETS.values())


def get_command(name: str, *, from_a_copy: bool = False) -> str:
    """Say how the reader of a message gets a dataset."""
    if from_a_copy:
        return spelt(
            f'get_dataset("{name}", source=FILE)', f"`s5hazard data get {name} --from FILE`"
        )
    return spelt(f'get_dataset("{name}")', f"`s5hazard data get {name}`")


def dataset_named(text: str) -> Dataset:
    if (name := text.strip().lower()) not in DATASETS:
        unknown = phrase("Unknown dataset {name!r}.", name=text)
        raise InputError(join(" ", [unknown, choices_hint(name, DATASETS)]))
    return DATASETS[name]
