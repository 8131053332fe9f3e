"""The routes of the tabs: who may use them, their limits, and their tasks."""

import json
import threading
import time
import tomllib

import numpy as np
import pytest
from fastapi.testclient import TestClient

from s5hazard import InputError
from s5hazard.cases.case import Context
from s5hazard.cases.project.file import Project
from s5hazard.psha.model_loading import default_model
from s5hazard.web.app import make_app
from s5hazard.web.project import desk, forms
from s5hazard.web.project.tasks import MOST_RUNNING, Tasks
from tests.projects import CHECKS, SITE

TYPED = forms.as_texts(tomllib.loads(SITE + CHECKS), "it")
ORIGIN = "http://127.0.0.1"


@pytest.fixture(scope="module")
def client():
    made = TestClient(make_app(Context(default_model())), ORIGIN, client=("127.0.0.1", 1))
    token = made.get("/page/setup").json()["token"]
    made.own = {"x-s5hazard-token": token, "origin": ORIGIN}
    return made


def post(client, path, project, **more):
    return client.post(
        f"/page/project/{path}", json={"project": project, **more}, headers=client.own
    )


def test_only_the_page_may_ask_and_only_this_machines_may_fetch(client):
    body = {"project": TYPED}
    assert client.post("/page/project/check?name=tank", json=body).status_code == 403
    other = {"x-s5hazard-token": "none", "origin": ORIGIN}
    assert client.post("/page/project/check?name=tank", json=body, headers=other).status_code == 200
    assert client.post("/page/project/select", json=body, headers=other).status_code == 403
    assert client.put("/page/project/upload?kind=archive&name=a", headers=other).status_code == 403


def test_a_request_names_no_file_of_the_servers(client, tmp_path):
    records = {"archive": str(tmp_path)}
    answer = post(client, "select", {**TYPED, "records": records}, archive=str(tmp_path))
    assert "Choose the file again" in answer.json()["detail"]


def test_uploads_and_projects_have_limits(client, monkeypatch):
    monkeypatch.setitem(desk.MOST_UPLOAD_BYTES, "archive", 1000)
    for content in (bytes(1001), iter([bytes(600)] * 2)):  # with its length stated, and without
        answer = client.put(
            "/page/project/upload?kind=archive&name=a.zip", content=content, headers=client.own
        )
        assert (answer.status_code, "a.zip is over" in answer.text) == (413, True)
    answer = client.post(
        "/page/project/open?name=p.toml", content=bytes(500_001), headers=client.own
    )
    assert (answer.status_code, "over 500 kB" in answer.text) == (413, True)


def places(texts):
    for key, each in texts.items() if isinstance(texts, dict) else enumerate(texts):
        yield texts, key
        if isinstance(each, dict | list):
            yield from places(each)


@pytest.mark.parametrize("seed", range(4))
def test_nothing_that_is_sent_breaks_the_server(client, seed):
    generator = np.random.default_rng(seed)
    odd = [
        "",
        "0",
        "-1",
        "1e308",
        "1e-300",
        "nan",
        "2,5",
        "{x}",
        "\x00",
        "9" * 300,
        None,
        7,
        [],
        ["1"],
        {},
        {"a": "1"},
    ]
    for _ in range(40):
        typed = json.loads(json.dumps(TYPED))
        owner, key = (every := list(places(typed)))[generator.integers(len(every))]
        owner[key] = odd[generator.integers(len(odd))]
        assert post(client, "summary", typed).status_code in (200, 400, 422)


@pytest.mark.parametrize("language", ["en", "it"])
def test_any_number_survives_the_page(language):
    generator = np.random.default_rng(0)
    for places_kept in range(9):
        number = round(float(generator.uniform(1, 900)), places_kept)
        given = tomllib.loads(SITE + CHECKS.replace("mass_t = 500", f"mass_t = {number}"))
        assert forms.typed_project(forms.as_texts(given, language)) == Project.model_validate(given)


def test_every_field_has_an_italian_label():
    def labels(fields):
        for each in fields:
            yield each["label"]
            yield from labels(each["fields"])

    every = {label for fields in forms.described()["checks"].values() for label in labels(fields)}
    assert every - set(forms.italian()) == {"x (m)", "y (m)"}


def test_tasks_are_bounded_and_end_when_cancelled():
    tasks, ended = Tasks(), threading.Semaphore(0)

    def endless(progress):
        try:
            while True:
                progress("Waiting", 0, 1)
                time.sleep(0.01)
        finally:
            ended.release()

    names = [tasks.start(endless) for _ in range(MOST_RUNNING)]
    with pytest.raises(InputError, match="Other work is running"):
        tasks.start(endless)
    tasks[names[0]].is_cancelled = True
    assert ended.acquire(timeout=60)
    tasks.close()
    assert [(tasks[each].outcome, tasks[each].error) for each in names] == [
        (None, "")
    ] * MOST_RUNNING
