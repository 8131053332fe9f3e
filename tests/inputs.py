"""A small, clean file of every kind that users bring, and how to read it."""

import dataclasses
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

import s5hazard
from s5hazard.cases.case import Case, Context
from s5hazard.cases.table import table_spectra
from s5hazard.design.code.tables import read_ntc_islands
from s5hazard.hazard.job_file import load_job
from s5hazard.psha.model_loading import default_model
from s5hazard.records.catalogue import read_event_json
from s5hazard.records.metadata_table import MetadataTable
from s5hazard.records.overrides import read_overrides
from s5hazard.regression.layout import read_layout
from s5hazard.regression.own_form import read_form
from s5hazard.risk.classes import read_classes
from s5hazard.risk.stock import stock_of
from s5hazard.risk.zoning import read_zoning
from s5hazard.sources.catalogue import read_catalogue
from s5hazard.sources.completeness import read_completeness
from s5hazard.sources.folder import load_zones
from s5hazard.structures.isolation.plan import read_devices
from s5hazard.waves.crust import load_crust
from s5hazard.waves.layers import read_layers
from s5hazard.waves.valley_shape import read_section
from tests.helpers import EXPECTED, SQUARE, grid_rows, write_law, write_table_law, write_zones
from tests.projects import CHECKS, SITE
from tests.records.helpers import knet_text
from tests.structures.frames import SHORT

_OF_THE_FILE = {"files", "file", "path", "provenance", "notes", "table", "place", "source", "name"}
_SHAKING = np.round(np.random.default_rng(0).normal(0, 0.1, 200), 4)


@dataclasses.dataclass(frozen=True)
class Input:
    filename: str
    text: str
    read: Callable
    italian: str = ""  # the header

    def result(self, folder, content=None, filename=None):
        path = folder / (filename or self.filename)
        content = self.text if content is None else content
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return plain(self.read(path))


def plain(value):
    """What was read, in a form that compares, and without where it came from."""
    if dataclasses.is_dataclass(value):
        names = [each.name for each in dataclasses.fields(value)]
        return {name: plain(getattr(value, name)) for name in names if name not in _OF_THE_FILE}
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return value.shape, np.nan_to_num(value + 0.0, nan=-1.25e99).tobytes()
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(each) for each in value]
    if isinstance(value, float) and value != value:
        return "nan"
    return None if callable(value) else value


def _among(write_others, load, name):
    """A reader for one file of a folder. The file takes the place of the folder's own."""

    def read(path):
        content, folder = path.read_bytes(), write_others(path.parent / "folder")
        (folder / (name if path.suffix != ".xlsx" else Path(name).stem + ".xlsx")).write_bytes(
            content
        )
        if path.suffix == ".xlsx":
            (folder / name).unlink(missing_ok=True)
        return load(folder)

    return read


def _in_zones(name):
    return _among(write_zones, load_zones, name)


def _naming_its_points(folder):
    (folder / "zones.toml").write_text(f'points = "{next(folder.glob("points.*")).name}"')
    return folder


def _write_table_law(folder):
    return write_table_law(folder, s5hazard.load_law("s5"), [2.0], [20, 40], mw=(6, 6))


def _write_equation(folder):
    return write_law(folder, "s * mw - ln(rhypo_km)")


def _in_law(name, write_others=_write_equation):
    def load(folder):
        law = s5hazard.load_law(folder)
        return law, s5hazard.predict(law, s5hazard.Scenario(mw=6, rhypo_km=30), law.measures).median

    return _among(write_others, load, name)


def _designs(path):
    results = table_spectra(path, Case(), Context(default_model()))
    return [(each.name, each.spectrum and each.spectrum.design_cm) for each in results]


def _job(path):
    job = load_job(path, sites=None, law=None, zones=None)
    return dataclasses.replace(job, model=job.model.provenance().settings)


def _project(path):
    return s5hazard.run_project(path).to_dataframe().to_dict()


def _in_openquake_job(name, read_alone=None):
    def write_others(folder):
        return Path(shutil.copytree(EXPECTED / "openquake_job", folder, dirs_exist_ok=True))

    def load(folder):
        return read_alone(folder / name) if read_alone else _job(folder / "job.ini")

    text = (EXPECTED / "openquake_job" / name).read_text(encoding="utf-8")
    return Input(name, text, _among(write_others, load, name))


def _buildings(path):
    stock = stock_of([s5hazard.find_place("Forlì")], read_classes(), path, None)
    return stock.weights, stock.other, stock.estimated


def _lines(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


TABLES = {
    "sites": Input(
        "sites.csv",
        "site,lon,lat,vs30\nForlì,12.04,44.2225,1200\nRoma,12.5,41.9,350.5\n",
        s5hazard.read_sites,
        "Sito,Longitudine,Latitudine,Vs30 (m/s)",
    ),
    "design sites": Input(
        "sites.csv",
        "name,place,ground,return_period,damping\nScuola,Forlì,B,2475,7.5\nPonte,Udine,C,475,5\n",
        _designs,
        "Nome,Comune,Categoria di sottosuolo,Periodo di ritorno (anni),Smorzamento (%)",
    ),
    "zones": Input(
        "parameters.csv",
        "zone,mw_min,mw_max,b,annual_rate,depth_km,mechanism\nZ,5,6.5,1.125,0.2,10,normal\n",
        _in_zones("parameters.csv"),
        "Zona,Mw minima,Mw massima,b,Tasso annuo,Profondità (km),Meccanismo",
    ),
    "points": Input(
        "points.csv",
        "lon,lat,depth_km,mw_min,mw_max,b,annual_rate,mechanism\n"
        "12.5,42.5,10,4.5,7.25,1.125,0.002,normal\n12.75,42.5,8.5,4.5,6,0.9,0.0004,normal\n",
        _among(
            write_zones,
            lambda folder: load_zones(_naming_its_points(folder)),
            "points.csv",
        ),
        "Longitudine,Latitudine,Profondità (km),Mw minima,Mw massima,b,Tasso annuo,Meccanismo",
    ),
    "faults": Input(
        "faults.csv",
        "fault,top_edge,top_km,bottom_km,dip_deg,rake_deg,rupture,mw,recurrence_y\n"
        "East,12.85 43.05 12.95 42.85,1,12.5,50,-90,whole,6.5,1900\n",
        _in_zones("faults.csv"),
        "Faglia,Bordo superiore,Tetto (km),Letto (km),Inclinazione,Rake_deg,Rottura,Mw,"
        "Ricorrenza (anni)",
    ),
    "coefficients": Input(
        "coefficients.csv",
        "period_s,s\n0.1,0.625\n1.5,0.5\n10,0.75\n",
        _in_law("coefficients.csv"),
        "Periodo (s),s",
    ),
    "predictions": Input(
        "table.csv",
        "mw,rhypo_km,period_s,median,sigma\n5.5,10,2,0.875,0.5\n5.5,90,2,0.0625,0.5\n"
        "7,10,2,20.5,0.5\n7,90,2,2.25,0.75\n",
        _in_law("table.csv", _write_table_law),
        "Magnitudo momento,Distanza ipocentrale (km),Periodo (s),Mediana,Sigma",
    ),
    "site model": Input(
        "sites.csv",
        "lon,lat,vs30,z1pt0,backarc\n12.04,44.2225,1200,-999,0\n12.5,41.9,350.5,420.5,1\n",
        s5hazard.read_sites,
        "Longitudine,Latitudine,Vs30 (m/s),Z1.0 (m),Back-arc",
    ),
    "catalogue": Input(
        "events.csv",
        "year,month,day,lon,lat,mw,depth_km\n1915,1,13,13.53,42.014,7.08,8\n"
        "2009,4,6,13.51,42.309,6.29,8.3\n",
        read_catalogue,
        "Anno,Mese,Giorno,Longitudine,Latitudine,Magnitudo momento,Profondita' (km)",
    ),
    "completeness": Input(
        "years.csv", "mw,year\n4.5,1870\n5.5,1650\n6.5,1300\n", read_completeness, "Magnitudo,Anno"
    ),
    "metadata": Input(
        "metadata.csv",
        "station,event_id,event_time,mw,depth_km,vs30,mechanism\n"
        "AQV,E1,2009-04-06 01:32:39,6.1,8.3,1024,normal\n"
        "AQG,E1,2009-04-06 01:32:39,6.1,8.3,685.5,normal\n",
        lambda path: MetadataTable(str(path), path.read_bytes()).rows,
        "Stazione,Evento,Tempo origine,Mw,Profondità,Vs30,Meccanismo",
    ),
    "overrides": Input(
        "overrides.csv",
        "record_id,component,action,highpass_s,note\nA_1,h1,filter,12.5,drifts\nB_2,h2,filter,8,\n",
        lambda path: read_overrides(str(path), path.read_bytes()),
        "Registrazione,Componente,Azione,Passa alto (s),Nota",
    ),
    "flatfile": Input(
        "flatfile.csv",
        "event_id,station_id,mw,rhypo_km,vs30,sd_cm_T1,sd_cm_T10\n"
        "E1,S1,6.1,25.5,1024,1.125,2.5\nE2,S1,5.5,40,350,0.25,0.375\n",
        s5hazard.read_observations,
        "ID evento,Codice della stazione,Mw,Distanza ipocentrale (km),Vs30,sd_cm_T1,sd_cm_T10",
    ),
    "target": Input(
        "target.csv",
        "period (s),SD (cm)\n0.1,0.125\n0.5,2.5\n2,9.75\n10,16\n",
        s5hazard.read_spectrum,
        "Periodo (s),Spostamento (cm)",
    ),
    "capacity": Input(
        "pushover.csv",
        "displacement_cm,force_kn\n0,0\n2.5,1600\n15,1700\n",
        lambda path: s5hazard.read_capacity_curve(path, mass_t=500),
        "Spostamento (cm),Taglio (kN)",
    ),
    "storey": Input(
        "columns.csv",
        "x_m,y_m,kx_kn_m,ky_kn_m\n-9.5,4,12000,12000\n9.5,-4,12000,18000.5\n",
        lambda path: s5hazard.read_storey(path, mass_t=200, length_m=20, width_m=10),
        "x (m),y (m),Rigidezza x (kN/m),Rigidezza y (kN/m)",
    ),
    "devices": Input(
        "devices.csv",
        "x_m,y_m,stiffness\n0,0,1.125\n12.5,0,2\n0,7.25,1\n12.5,7.25,2\n",
        read_devices,
        "x (m),y (m),Rigidezza",
    ),
    "building classes": Input(
        "classes.csv",
        "name,storeys,mechanism,period_factor,period_power,storey_height_m,pier_height_m,k1,k2,"
        "drift_light,drift_light_cov,drift_severe,drift_collapse\n"
        "tufo,2,masonry,0.062,0.87,3.25,2.2,0.718,0.95,0.0013,0.35,0.0034,0.0061\n",
        lambda path: [(each.name, each) for each in read_classes(path).kinds],
        "Classe,Piani,Meccanismo,period_factor,period_power,storey_height_m,pier_height_m,k1,k2,"
        "drift_light,drift_light_cov,drift_severe,drift_collapse",
    ),
    "buildings": Input(
        "buildings.csv",
        "istat,name,residential,masonry,rc,other\n040012,Forlì,1200,700,400,100\n"
        "030129,Udine,900,300,550,50\n",
        _buildings,
        "Codice ISTAT,Comune,Edifici residenziali,Muratura,Cemento armato,Altro",
    ),
    "buildings by class": Input(
        "stock.csv",
        "name,class,storeys,buildings\nForlì,masonry,2,120.5\nForlì,rc_seismic,5,40\n",
        _buildings,
        "Comune,Classe,Piani,Edifici",
    ),
    "zoning": Input(
        "zoning.csv",
        "istat,name,cdl2_pct,cdl3_pct\n040012,Forlì,0,7.5\n030129,Udine,7,7\n",
        read_zoning,
        "Codice ISTAT,Comune,Fino al 1980,Dopo il 1980",
    ),
    "profile": Input(
        "profile.csv",
        "thickness_m,vs_m_s,density_t_m3,damping_pct\n12.5,220,1.85,3\n60,1350,2.1,2.5\n,1800,2.5,0\n",
        read_layers,
        "Spessore (m),Vs (m/s),Densità (t/m³),Smorzamento (%)",
    ),
    "valley": Input(
        "depths.csv",
        "x_m,depth_m\n0,0\n412.5,87.25\n1250,140\n2100,0\n",
        lambda path: read_section(path, 200),
        "Distanza (m),Profondità (m)",
    ),
    "crust": Input(
        "crust.csv",
        "thickness_km,vp_km_s,vs_km_s,density_t_m3,qp,qs\n1.5,2.1,1.2,2.1,120,60\n"
        "8.5,5.2,3,2.6,400,200\n,6.2,3.6,2.8,600,300\n",
        load_crust,
        "Spessore (km),Vp (km/s),Vs (km/s),Densità (t/m3),Qp,Qs",
    ),
    "code grid": Input(
        "grid.csv",
        _lines([["lon", "lat", *["ag", "F0", "Tc"] * 9], *grid_rows()]),
        s5hazard.read_ntc_grid,
        "Longitudine,Latitudine" + ",ag,Fo,T*c" * 9,
    ),
    "islands": Input(
        "islands.csv",
        "islands,TR,ag_g10,F0,Tcstar\n"
        + _lines(
            ["Sardegna", years, round(0.4 + years / 5000, 3), 2.61, 0.273]
            for years in (30, 50, 72, 101, 140, 201, 475, 975, 2475)
        ),
        read_ntc_islands,
        "Isole,TR,ag_g10,F0,Tcstar",
    ),
    "plain record": Input(
        "record.csv",
        "time (s),acc (m/s2)\n" + _lines((n / 50, a) for n, a in enumerate(_SHAKING[:40])),
        s5hazard.read_traces,
        "Tempo (s),Accelerazione (m/s²)",
    ),
}

SETTINGS = {
    "job": Input(
        "job.toml",
        'places = ["Forlì", "Rieti"]\nreturn_periods_y = [475, 2475]\nperiods_s = [0.5, 2]\n'
        'site_terms = "law"\nlaw = { s5 = 0.7, faccioli_2010 = 0.3 }\n\n[steps]\nring_km = 1.5\n',
        _job,
    ),
    "zones.toml": Input(
        "zones.toml",
        'note = "Più zone"\n\n[branches]\nlow = 0.25\nhigh = 0.75\n',
        _in_zones("zones.toml"),
    ),
    "law.toml": Input(
        "law.toml",
        'form = "equation"\nlogarithm = "ln"\nmedian = "s * mw - ln(r)"\nsigma = "s"\n\n'
        '[define]\nr = "sqrt(rhypo_km ** 2 + 36)"\n\n[units]\nspectrum = "cm"\n',
        _in_law("law.toml"),
    ),
    "column map": Input(
        "map.toml",
        'missing = [-1]\n\n[columns]\nevent_id = "Quake"\nmw = "M"\n\n'
        '[[ordinates]]\ncolumns = "EW_{period}"\nunit = "g"\n',
        read_layout,
    ),
    "form": Input(
        "form.toml",
        'logarithm = "ln"\nmedian = "a + b*min(mw, Mh) - ln(r) + d*north"\n\n[define]\n'
        'r = "sqrt(rjb_km^2 + h^2)"\n\n[start]\nh = 5.5\n\n[bounds]\nMh = [5.5, 7]\n\n'
        '[indicators]\nnorth = "lat>44"\n',
        lambda path: read_form(path, (), {}),
    ),
    "frame": Input("frame.toml", SHORT, lambda path: s5hazard.assess_frame(path).periods_s),
    "project": Input("project.toml", SITE + CHECKS, _project),
    "element": Input(
        "wall.toml",
        "hinge_setback_pct = 5\n\n[[block]]\nheight_m = 5.0\nthickness_m = 0.7\nweight_kn = 500\n\n"
        '[building]\nkind = "church"\nheight_m = 14\nhinge_height_m = 9\n',
        s5hazard.read_macro_element,
    ),
}

OTHERS = {
    "polygons": Input(
        "polygons.geojson",
        '{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": '
        f'{{"zone": "Z"}},\n"geometry": {{"type": "Polygon", "coordinates": {[SQUARE]}}}}}]}}\n',
        _in_zones("polygons.geojson"),
    ),
    "nrml": Input(
        "sources.xml", (EXPECTED / "mixed_sources.xml").read_text(encoding="utf-8"), load_zones
    ),
    **{name: _in_openquake_job(name) for name in ("job.ini", "source_tree.xml", "gmpe_tree.xml")},
    **{name: _in_openquake_job(name, load_zones) for name in ("sources.xml", "system.xml")},
    "event": Input(
        "event.json",
        '{"id": "E1", "time": "2009-04-06T01:32:39", "lat": 42.3,\n'
        '"lon": 13.4, "magnitude": 6.1}\n',
        lambda path: read_event_json(str(path), path.read_bytes()),
    ),
    "k-net": Input("AAA001.NS", knet_text(100 * _SHAKING), s5hazard.read_traces),
    "peer": Input(
        "TMZ000.AT2",
        "PEER\nFriuli, Italy, 5/6/1976, Tolmezzo, 0\nACCELERATION TIME SERIES IN UNITS OF G\n"
        "NPTS=   200, DT=   .0200 SEC\n"
        + "".join("".join(f"{a:15.4E}" for a in row) + "\n" for row in _SHAKING.reshape(-1, 5)),
        s5hazard.read_traces,
    ),
}

INPUTS = TABLES | SETTINGS | OTHERS
