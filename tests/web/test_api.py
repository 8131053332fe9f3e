import asyncio
import json
import mimetypes
import re
from concurrent.futures import ThreadPoolExecutor

import httpx2
import numpy as np
import pytest

from s5hazard.cases.case import OPTIONS, Context
from s5hazard.psha.model_loading import default_model
from s5hazard.web.app import make_app
from s5hazard.web.schemas import Problem, Spectrum
from tests.helpers import ROOT


@pytest.fixture(scope="module")
def client(address):
    with httpx2.Client(base_url=address, timeout=120, trust_env=False) as opened:
        yield opened


def test_it_listens_on_loopback(address):
    assert address.startswith("http://127.0.0.1:")


@pytest.mark.parametrize(
    "query",
    [
        "place=L'Aquila&vs30=300&damping=7,5&limit_state=SLC&use-class=III&topography=T2",
        "lon=15.2&lat=40.8&ground=e&return-period=975&ag=0.3&f0=2.4&tc_star=0.4&vertical",
    ],
)
def test_it_returns_the_commands_json(client, cli, grid_file, query):
    flags = ["--" + each.replace("_", "-") for each in query.split("&")]
    arguments = [each.removeprefix("--place=") for each in flags]
    printed = cli("spectrum", *arguments, "--ntc-grid", grid_file, "--format", "json").out
    served = client.get(f"/api/spectrum?{query}").json()
    assert served == json.loads(printed)
    assert Spectrum.model_validate(served).ntc_g
    as_csv = cli("spectrum", *arguments, "--format", "csv").out
    assert client.get(f"/api/spectrum?{query}&format=csv").text == as_csv


def test_the_curve_and_the_disaggregation_meet_the_spectrum(client):
    spectrum = client.get("/api/spectrum?place=Udine&ground=C&damping=20").json()
    curve = client.get("/api/hazard-curve?place=Udine&ground=C&damping=20&period=2").json()
    level_cm = spectrum["uhs_cm"][spectrum["periods_s"].index(2)]
    ln_rates = np.log(np.maximum(curve["annual_rates"], 1e-30))
    assert np.exp(-np.interp(np.log(level_cm), np.log(curve["sd_cm"]), ln_rates)) == pytest.approx(
        475, rel=0.01
    )
    shares = client.get("/api/disaggregation?place=Udine").json()
    assert shares["level"] == pytest.approx(spectrum["d10_cm"], rel=1e-5)


@pytest.mark.parametrize(
    ("typed", "first"),
    [("bol", "Bologna (BO)"), ("aquila", "L'Aquila (AQ)"), ("Bolonga", "Bologna (BO)")],
)
def test_completion(client, typed, first):
    assert client.get("/api/places", params={"q": typed}).json()[0]["label"] == first


@pytest.mark.parametrize(
    ("query", "status", "english", "italian"),
    [
        ("", 400, "Give either", "Indicare un comune"),
        ("place=Castro", 400, "2 municipalities", "2 comuni si chiamano"),
        ("place=Xyzzy", 400, "No municipality", "Nessun comune"),
        ("place=40012", 400, "postcode", "CAP"),
        ("place=Cagliari", 422, "outside the model", "fuori dal modello"),
        ("lon=42&lat=13", 422, "swapped", "invertite"),
        ("lon=1e999&lat=13", 400, "not a number", "non è un numero"),
        ("place=Roma&damping=0.05", 400, "ratio", "Per 5%, indicare 5."),
        ("place=Roma&vs30=nan", 400, "not a number", "non è un numero"),
        ("place=Roma&vs30=50", 400, "own study", "studio specifico"),
        ("place=Roma&return_period=1", 400, "out of range", "fuori intervallo"),
        ("place=Roma&ag=2&f0=2.5&tc_star=0.3", 400, "not in g/10", "non in g/10"),
        ("place=Roma&vertical=maybe", 400, "neither true nor false", ""),
        ("place=Roma&dampng=10", 400, "Unknown parameter 'dampng'", ""),
        ("place=Roma&law=my_law", 400, "fixed when the server starts", ""),
        ("place=Roma&place=Bari", 400, "more than once", ""),
        ("place=Roma&format=doc", 400, "'json', 'csv' or 'table'", ""),
        pytest.param("place=" + "a" * 300, 400, "at most 200", "", id="long"),
        pytest.param("place=" + "a" * 9000, 414, "Shorten", "", id="longer"),
    ],
)
def test_refusals(client, query, status, english, italian):
    answer = client.get(f"/api/spectrum?{query}")
    assert answer.status_code == status
    assert english in Problem.model_validate(answer.json()).detail
    if italian:
        detail = client.get(f"/api/spectrum?{query}&language=it").json()["detail"]
        assert italian in detail
        assert not re.search(r"\b(the|is|Give)\b", detail)


def test_other_methods_bodies_and_host_names(client):
    assert client.post("/api/spectrum", content=b"x" * 1000).status_code == 405
    assert client.request("GET", "/api/spectrum?place=Roma", content=b"x").status_code == 413
    assert client.get("/", headers={"Host": "other.invalid"}).status_code == 400


def test_random_queries_never_fail_the_server(client):
    generator = np.random.default_rng(0)
    values = ["", " ", "0", "-1", "1e308", "0.3", "2,5", "13", "42", "200", "Roma", "C", "\0", "é"]
    for _ in range(150):
        names = generator.choice([*OPTIONS], generator.integers(1, 4), replace=False)
        query = {"place": "Bari", **{str(name): str(generator.choice(values)) for name in names}}
        assert client.get("/api/spectrum", params=query).status_code in (200, 400, 422), query


def test_openapi_lists_every_option(client):
    route = client.get("/openapi.json").json()["paths"]["/api/spectrum"]["get"]
    assert {each["name"] for each in route["parameters"]} == {
        *OPTIONS,
        "format",
        "language",
        "curve",
        "q",
        "periods",
    }


def test_a_port_in_use(address, cli):
    outcome = cli("serve", "--port", httpx2.URL(address).port)
    assert outcome.status == 2
    assert "it is in use" in outcome.err


def test_the_page_names_no_other_server():
    for path in (ROOT / "s5hazard" / "web" / "static").iterdir():
        found = re.findall(r"https?://[^\"'\s]+", path.read_text(encoding="utf-8"))
        assert set(found) <= {"http://www.w3.org/2000/svg"}


def test_the_pages_files_have_their_types_whatever_the_registry_says(monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css", ".html", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    transport = httpx2.ASGITransport(make_app(Context(default_model())))

    async def type_of(name):
        async with httpx2.AsyncClient(transport=transport, base_url="http://127.0.0.1") as client:
            return (await client.get(f"/{name}")).headers["content-type"].partition(";")[0]

    with ThreadPoolExecutor(1) as apart:  # from any event loop that the browser's tests leave
        types = list(apart.map(asyncio.run, map(type_of, ("main.js", "page.css", ""))))
    assert types == ["text/javascript", "text/css", "text/html"]


def test_the_new_options_give_what_the_command_gives(client, cli, grid_file):
    query = {"place": "L'Aquila", "limit_state": "all", "cu": "1.5", "q": "3", "periods": "0,2.8"}
    found = client.get("/api/spectrum", params=query).json()
    options = [
        f"--{name.replace('_', '-')}={value}" for name, value in query.items() if name != "place"
    ]
    assert found == json.loads(
        cli("spectrum", "L'Aquila", *options, "--ntc-grid", grid_file, "--format", "json").out
    )
    assert [Spectrum(**each).q for each in found] == [None, 1.5, 3, 3]
    assert client.get("/api/spectrum?place=Cagliari").status_code == 422
    assert Spectrum(**client.get("/api/spectrum?place=Cagliari&curve=ntc").json()).d10_cm is None
