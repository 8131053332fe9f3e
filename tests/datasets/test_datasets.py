import json
import os
import shutil
from pathlib import Path

import pytest

from s5hazard import get_dataset, list_datasets, read_ntc_grid
from s5hazard.datasets import download
from s5hazard.datasets.copies import kept_edition, path_or_dataset
from s5hazard.datasets.registry import DATASETS
from tests.helpers import grid_rows, hold_open, outside_data, write_grid
from tests.mirror import pin, serving


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    grid = write_grid(tmp_path / "copy.txt").read_bytes()
    with serving(monkeypatch, pin(monkeypatch, "ntc", [grid], [b"Second copy\n" + grid])) as server:
        yield server


def home():
    folder = Path(os.environ["S5HAZARD_HOME"])
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def ag_g(cli, *options):
    found = json.loads(cli("spectrum", "L'Aquila", "--format", "json", *options).out)["ntc"]
    return found and pytest.approx(found["ag_g"])


def remember_another_grid(cli):
    cli(
        "spectrum", "L'Aquila", "--ntc-grid", write_grid(Path("own.txt"), grid_rows(lambda *_: 1.0))
    )


def test_nothing_is_fetched_unasked(cli, mirror):
    listed = cli("data", "list").out
    assert all(
        each.licence in listed and each.credit in listed and each.publisher in listed
        for each in list_datasets()
    )
    assert ag_g(cli) is None
    for command in ("spectrum Udine --ntc-grid ntc", "zones diss diss --out a"):
        outcome = cli(*command.split())
        assert (outcome.status, "s5hazard data get" in outcome.err) == (2, True)
    assert (mirror.asked, home()) == ([], {})


def test_a_whole_download(cli, mirror):
    outcome = cli("data", "get", "NTC")
    assert (outcome.status, "Licence" in outcome.out) == (0, True)
    assert os.environ["S5HAZARD_MIRROR"] in outcome.err
    assert ag_g(cli) == 0.2
    assert len(read_ntc_grid("ntc").lon) == 36
    remember_another_grid(cli)
    assert ag_g(cli) == 0.1
    assert get_dataset("ntc").read_bytes() == Path("copy.txt").read_bytes()
    assert (ag_g(cli), len(mirror.asked)) == (0.2, 1)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("cut", "cut short"),
        ("short", "cut short"),
        ("altered", "checksum differs"),
        ("long", "checksum differs"),
        ("404", "answered 404"),
        ("silent", "no answer"),
        ("closed", "no answer"),
    ],
)
def test_a_failed_download_changes_nothing(cli, mirror, monkeypatch, fault, words):
    remember_another_grid(cli)
    before = home()
    mirror.faults = dict.fromkeys(mirror.files, fault)
    if fault == "silent":
        monkeypatch.setattr(download, "SILENCE_S", 0.2)
    if fault == "closed":
        monkeypatch.setenv("S5HAZARD_MIRROR", "http://127.0.0.1:9")
    outcome = cli("data", "get", "ntc")
    assert (outcome.status, outcome.out, home()) == (2, "", before)
    assert words in outcome.err
    assert "--from FILE" in outcome.err


def test_the_second_copy_serves_when_the_first_is_gone(cli, mirror):
    mirror.faults = {next(iter(mirror.files)): "404"}
    assert get_dataset("ntc").read_bytes().startswith(b"Second copy")
    assert ag_g(cli) == 0.2


def test_a_dataset_of_several_files_comes_whole_or_not_at_all(cli, monkeypatch):
    files = pin(monkeypatch, "diss", [b"part number %d of DISS" % n for n in range(9)])
    with serving(monkeypatch, files) as server:
        server.faults = {[*files][-1]: "altered"}
        assert (cli("data", "get", "diss").status, home()) == (2, {})
        server.faults = {}
        assert len(list(get_dataset("diss").parent.iterdir())) == 9


def test_a_copy_is_taken_with_no_network(cli, mirror):
    whole = Path("copy.txt").read_bytes()
    Path("cut.txt").write_bytes(whole[: whole.rindex(b"\n", 0, -1) + 1])
    for name, words in (("cut.txt", "--ntc-grid"), ("none.txt", "no such file")):
        outcome = cli("data", "get", "ntc", "--from", name)
        assert (outcome.status, words in outcome.err, home()) == (2, True, {})
    Path("windows.txt").write_bytes(whole.replace(b"\r", b"").replace(b"\n", b"\r\n"))
    assert cli("data", "get", "ntc", "--from", "windows.txt").status == 0
    assert (ag_g(cli), mirror.asked) == (0.2, [])


def test_a_store_that_is_held_open_changes_nothing(cli, mirror, monkeypatch):
    remember_another_grid(cli)
    before = home()
    hold_open(monkeypatch, Path(os.environ["S5HAZARD_HOME"], "ntc_grid.npz"))
    assert (cli("data", "get", "ntc").status, home()) == (1, before)


def test_a_kept_copy_that_has_changed_is_refused_and_mended(cli, mirror):
    kept = get_dataset("ntc")
    kept.write_text(kept.read_text().replace("2.4", "2.5"))
    assert "changed or incomplete" in cli("spectrum", "Udine", "--ntc-grid", "ntc").err
    get_dataset("ntc")
    assert ag_g(cli, "--ntc-grid", "ntc") == 0.2


@pytest.mark.parametrize("file", ["spettri2008.csv", "AllegatoB.txt"])
def test_the_real_grids_have_their_checksums(cli, file):
    assert cli("data", "get", "ntc", "--from", outside_data(f"ntc/{file}")).status == 0
    assert len(read_ntc_grid("ntc").lon) == 10_751


def test_the_real_catalogue_serves_by_its_name(cli):
    get_dataset("cpti15", source=outside_data("catalogues/CPTI15_v4.0.csv"))
    years = outside_data("catalogues/completeness_co042.csv")
    assert (
        cli(
            "zones", "rates", "cpti15", "--completeness", years, "--out", "a", "--no-pictures"
        ).status
        == 0
    )
    assert "cpti15/CPTI15_v4.0.csv" in Path("a/run.json").read_text(encoding="utf-8")


@pytest.mark.parametrize("form", ["folder", "shapefile", "zip"])
def test_the_real_faults_serve_by_their_name(cli, form):
    folder = outside_data("diss")
    source = {"folder": folder, "shapefile": folder / "ISS321.shp"}.get(
        form
    ) or shutil.make_archive("a", "zip", folder)
    assert cli("data", "get", "diss", "--from", source).status == 0
    name, file = ("diss-composite", "CSSTOP321") if form == "zip" else ("diss", "ISS321")
    assert cli("zones", "diss", name, "--out", "diss").status == 0
    assert file in Path("diss/run.json").read_text(encoding="utf-8")


def test_a_folder_of_your_own_shapefiles_comes_before_the_kept_ones(cli):
    assert cli("data", "get", "diss", "--from", outside_data("diss")).status == 0
    Path("diss").mkdir()
    Path("diss/mine.shp").touch()
    assert path_or_dataset("diss", "diss") == Path("diss")


def test_a_part_of_a_dataset_never_displaces_the_whole(cli):
    shutil.copytree(outside_data("risk"), "usb", copy_function=shutil.copyfile)
    assert cli("data", "get", "buildings", "--from", "usb").status == 0
    buildings = DATASETS["buildings"]
    Path("usb/CDL3_Italy.dbf").write_bytes(b"cut short")
    assert "CDL3_Italy.dbf" in cli("data", "get", "buildings", "--from", "usb").err
    totals = Path("usb", buildings.editions[1].files[0].name)
    assert cli("data", "get", "buildings", "--from", totals).status == 0
    assert kept_edition(buildings) == buildings.editions[0]
