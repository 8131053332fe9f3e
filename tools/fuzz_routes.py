"""Run schemathesis on every route of the page and of the review, served on loopback.

    python tools/fuzz_routes.py PATH/TO/schemathesis [EXAMPLES]

Any answer of status 500 fails. The page's own routes are hidden from /openapi.json and do not
declare their bodies, so the schemas are completed here. Nothing is downloaded.
"""

import copy
import json
import os
import queue
import random
import subprocess
import sys
import tempfile
import threading
import tomllib
from pathlib import Path
from unittest.mock import patch

import requests
from fastapi import APIRouter

import s5hazard
from s5hazard.cases.case import Context
from s5hazard.design.code.tables import shipped_islands
from s5hazard.jobs.records.reviewing import Review
from s5hazard.psha.model_loading import default_model
from s5hazard.web.app import make_app
from s5hazard.web.guard import TOKEN_HEADER
from s5hazard.web.project.forms import as_texts
from s5hazard.web.records.serving import review_app
from s5hazard.web.serving import serve_app

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.projects import CHECKS, RECORDS, SITE
from tests.records.helpers import write_knet
from tests.test_damaged_input import damaged

NOWHERE = "http://127.0.0.1:9"
ODD = ["", "0", "-1", "0,001", "0.01", "1", "3", "25", "1e4", "1e7", "1e300", "nan", "all", "uhs"]
TYPED = {"anyOf": [{"enum": ODD}, {"type": "string", "maxLength": 20}]}
TOWN = {"place": "Norcia", "ag": "0.26", "f0": "2.4", "tc_star": "0.33"}
TAKE_A_PROJECT = ("check", "summary", "export", "save", "select", "file")
TAKE_A_FILE = (("project/open", "post"), ("project/upload", "put"), ("grid", "put"))


def exactly(**properties: dict) -> dict:
    whole = {"type": "object", "required": list(properties), "additionalProperties": False}
    return {**whole, "properties": properties}


def with_one_value_free(value):
    """Yield schemas of a valid value with one part left free, so that the checks are reached."""
    if isinstance(value, dict):
        for name, own in value.items():
            fixed = {key: {"const": each} for key, each in value.items()}
            yield from (exactly(**fixed | {name: each}) for each in with_one_value_free(own))
    elif isinstance(value, list):
        for each in with_one_value_free(value[0]):
            yield {"type": "array", "items": each, "maxItems": 2}
    else:
        yield TYPED


def page_schema(schema: dict) -> dict:
    paths, rng = schema["paths"], random.Random(0)
    for name in TAKE_A_PROJECT:
        project = as_texts(
            tomllib.loads(SITE + CHECKS + (RECORDS if name == "select" else "")), "en"
        )
        bodies = [exactly(project=each) for each in with_one_value_free(project)]
        body = {"content": {"application/json": {"schema": {"anyOf": bodies}}}, "required": True}
        paths[f"/page/project/{name}"]["post"]["requestBody"] = body
    files = {
        "anyOf": [{"type": "string"}, {"enum": [damaged(SITE + CHECKS, rng) for _ in range(300)]}]
    }
    for name, method in TAKE_A_FILE:
        paths[f"/page/{name}"][method]["requestBody"] = {
            "content": {"text/plain": {"schema": files}}
        }
    for own in (each["get"] for each in paths.values() if "get" in each):
        if "place" in (given := {e["name"]: e for e in own.get("parameters", ())}):
            site = {n: {"const": v} for n, v in TOWN.items() if n in given}
            site |= {n: e["schema"] for n, e in given.items() if e["required"]}
            queries = {"anyOf": [exactly(**site | {name: TYPED}) for name in given]}
            spread = {"name": "query", "in": "query", "required": True, "explode": True}
            own["parameters"] = [
                {**spread, "style": "form", "schema": {"type": "object", **queries}}
            ]
    return schema


def review_schema(schema: dict, record_id: str) -> dict:
    decision = schema["components"]["schemas"]["_Decision"]["properties"]
    decision["record_id"] = {"enum": [record_id, "unknown"]}
    override = decision["overrides"]["additionalProperties"]
    named = dict.fromkeys(("", "h1", "vertical", "unknown"), override)
    decision["overrides"] = exactly(**named) | {"required": []}
    return schema


def fuzz(app_for, token_route: str, completed, program: str, examples: str) -> int:
    addresses = queue.Queue()
    arguments = (app_for, "127.0.0.1", 0, lambda address, _: addresses.put(address))
    threading.Thread(target=serve_app, args=arguments, daemon=True).start()
    address = addresses.get(timeout=120).rstrip("/")
    token = requests.get(address + token_route, timeout=120).json()["token"]
    schema = requests.get(f"{address}/openapi.json", timeout=120).json()
    Path("schema.json").write_text(json.dumps(completed(copy.deepcopy(schema))))
    options = ["--url", address, "--checks", "not_a_server_error", "--max-examples", examples]
    options += ["--header", f"Origin: {address}", "--header", f"{TOKEN_HEADER}: {token}"]
    options += [
        "--phases",
        "fuzzing",
        "--mode",
        "all",
        "--suppress-health-check",
        "all",
        "--request-timeout",
        "60",
    ]
    return subprocess.call([program, "run", "schema.json", *options, "--continue-on-failure"])


def main(program: str, examples: str = "100") -> int:
    os.environ.update(S5HAZARD_HOME="home", S5HAZARD_MIRROR=NOWHERE, S5HAZARD_ESM_SERVER=NOWHERE)
    os.environ["no_proxy"] = "127.0.0.1"
    write_knet(Path("raw"), "GOOD")
    s5hazard.process_records(["raw"], "x.db")
    with s5hazard.open_database("x.db") as database:
        (record_id,) = database.record_ids()
    hidden = APIRouter.__init__

    def shown(router, **options):
        hidden(router, **options | {"include_in_schema": True})

    def page(hosts):
        with patch.object(APIRouter, "__init__", shown):
            return make_app(Context(default_model(), shipped_islands()), hosts)

    def review(hosts):
        return review_app(Review(Path("x.db")), {}, hosts)

    return max(
        fuzz(review, "/records", lambda each: review_schema(each, record_id), program, examples),
        fuzz(page, "/page/setup", page_schema, program, examples),
    )


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    path = str(Path(sys.argv[1]).absolute())
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.chdir(folder)
        sys.exit(main(path, *sys.argv[2:]))
