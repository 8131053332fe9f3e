"""Write a small file of each stored format, as one zip for tests/stored.

    python tools/store_samples.py /study tests/stored/release-0.2.zip

Run it for each release that changes a format, and never replace an earlier zip. Some formats hold
the paths of their inputs, so work in a new folder whose name may be published.
"""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np

import s5hazard
from s5hazard.cases.project.file import read_project

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.basins.test_finding import valley, write_dem
from tests.catalogues import simulated
from tests.helpers import write_grid, write_table_law
from tests.inputs import INPUTS

DT_S = 0.02
BY_HAND = {
    "job.toml": "job",
    "wall.toml": "element",
    "map.toml": "column map",
    "zones/zones.toml": "zones.toml",
    "zones/polygons.geojson": "polygons",
    "zones/parameters.csv": "zones",
    "zones/faults.csv": "faults",
    "frame.toml": "frame",
    "form.toml": "form",
    "classes.csv": "building classes",
    "profile.csv": "profile",
}
RECORDS = (
    '\n[records]\narchive = "records.db"\ncount = 1\nmember = [{ record = "E3S1", factor = 1.5 }]\n'
)
COMMANDS = """
records process raw --db records.db --metadata raw/metadata.csv --periods 0.5,1,2,10 --dampings 5,20
records export --db records.db --out flatfile.csv
records export --db records.db --out flatfile.parquet
records export --db records.db --out flatfile.xlsx
records export --db records.db --event E1 --station S1 --traces traces
fit records.db --site none --no-report --out law
select --target target.csv --db records.db --period-range 1 1.5 --count 2 --out set
map --region 13,42,13.4,42.4 --spacing 0.2 --return-periods 475 --law s5 --no-pictures --out maps
spectrum L'Aquila --ntc-grid raw/grid.txt --export spectrum.txt --curve joined --units g
basins raw/dem.tif --out basins.gpkg --plot raw/basins.png
basins raw/dem.tif --out basins.geojson --plot raw/basins.png
zones export zones --out sources.xml
fit records.db --site none --method crossed --no-report --out crossed
simulate column profile.csv --selection set --out site
zones smooth more/events.csv --completeness more/years.csv --spacing 0.5 --no-pictures --out points
"""


def write_inputs() -> None:
    for name in ("raw", "more", "zones"):
        Path(name).mkdir()
    for name, kind in {**BY_HAND, "target.csv": "target"}.items():
        Path(name).write_text(INPUTS[kind].text, encoding="utf-8")
    rows = ["file,event_id,station,mw,rhypo_km,vs30,state,longest_usable_s"]
    for event, mw in enumerate((5.2, 5.8, 6.3, 6.8), 1):
        for station, rhypo_km in enumerate((15, 30, 60), 1):
            motions = [
                s5hazard.synthetic_accelerogram(mw, rhypo_km, seed=seed, dt_s=DT_S, pre_event_s=1)
                for seed in 100 * event + 10 * station + np.arange(2)
            ]
            table = np.column_stack([np.arange(600) * DT_S, *(each[:600] for each in motions)])
            name, header = f"E{event}S{station}.csv", "time,N (cm/s2),E (cm/s2)"
            np.savetxt(f"raw/{name}", table, "%.4g", ",", header=header, comments="")
            rows.append(f"{name},E{event},S{station},{mw},{rhypo_km},800,filtered,10")
    Path("raw/metadata.csv").write_text("\n".join(rows) + "\n")
    Path("records.overrides.csv").write_text("record_id,longest_usable_s,note\nE4S3,2,drifts\n")
    write_grid(Path("raw/grid.txt"))
    write_dem(Path("raw/dem.tif"), valley(2000, 6000, 15), cell_m=200)
    events = simulated(s5hazard.load_zones("zones"), np.random.default_rng(0), first_year=1021)
    events.to_csv("more/events.csv", index=False)
    Path("more/years.csv").write_text("mw,year\n5,1021\n")
    write_table_law(Path("table"), s5hazard.load_law("s5"), [2.0], [20, 40], mw=(6, 6.5))
    Path("more/project.toml").write_text(INPUTS["project"].text + RECORDS, encoding="utf-8")
    saved = read_project(Path("more/project.toml")).as_toml()  # as the page saves it
    Path("project.toml").write_text(saved, encoding="utf-8")


def main(folder: Path, target: Path) -> None:
    folder.mkdir()
    os.chdir(folder)
    write_inputs()
    for line in COMMANDS.strip().splitlines():
        command = [sys.executable, "-m", "s5hazard", *line.split()]
        subprocess.check_call(command, env={**os.environ, "S5HAZARD_HOME": "home"})
    shutil.rmtree("raw")
    shutil.rmtree("more")
    with zipfile.ZipFile(target, "x", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(each for each in Path().rglob("*") if each.is_file()):
            if path.suffix != ".png":
                archive.write(path)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*(Path(each).resolve() for each in sys.argv[1:]))
