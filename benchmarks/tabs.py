"""The page's checks when the server is warm: alone, and under load while selections run.

python benchmarks/tabs.py PATH/TO/THE/CODES/GRID

ESM is the stand-in of the tests, on loopback.
"""

import http.client
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

from measure import S5HAZARD, machine, measure
from server import CLIENTS, LOAD_S, TOWNS, resident_mb

from s5hazard.web.project.forms import as_texts

sys.path.append(str(Path(__file__).parents[1]))
from tests.esm import serving_esm
from tests.projects import CHECKS

TYPED = as_texts(tomllib.loads(CHECKS), "en")
TYPED["isolation"] |= {"lower_strength_factor": "0.8", "upper_strength_factor": "1.4"}
HOSPITAL = {"site": {"place": "L'Aquila", "limit_state": "SLC", "ground": "B"}, **TYPED}


class Client:
    def __init__(self, address):
        self.connection, self.headers = http.client.HTTPConnection(address), {}
        token = self.ask("/page/setup")["token"]
        self.headers = {"X-S5hazard-Token": token, "Origin": f"http://{address}"}

    def ask(self, path, body=None):
        self.connection.request(
            "POST" if body else "GET", path, body and json.dumps(body), self.headers
        )
        answer = self.connection.getresponse()
        content = answer.read()
        if answer.status != 200:
            sys.exit(f"{path}: {answer.status} {content}")
        return json.loads(content)

    def time_s(self, name, body):
        start = time.perf_counter()
        self.ask(f"/page/project/check?name={name}&language=it", body)
        return time.perf_counter() - start

    def random_time_s(self, generator, name):
        """Each request is for another town, so that nothing is merely repeated."""
        site = {**HOSPITAL["site"], "place": generator.choice(TOWNS)}
        return self.time_s(name, {"project": {"site": site, name: TYPED[name]}})

    def select(self, seed):
        body = {"project": {**HOSPITAL, "records": {"seed": str(seed)}}}
        task = self.ask("/page/project/select", body)["id"]
        while (state := self.ask(f"/page/project/task?task={task}"))["is_running"]:
            time.sleep(0.2)
        if state["error"]:
            sys.exit(state["error"])
        records = {"member": state["outcome"]["member"]}
        return {"project": {**HOSPITAL, "records": records}, "set": state["outcome"]["set"]}


def run(server):
    address = urlsplit(server.stdout.readline().split()[-1]).netloc
    client, generator = Client(address), random.Random(0)
    client.ask("/page/map?quantity=d10&return_period=475")
    with_records = client.select(0)
    trials = {name: lambda name=name: client.random_time_s(generator, name) for name in TYPED}
    trials["records"] = lambda: client.time_s("records", with_records)
    trials["isolation, with 21 time histories"] = lambda: client.time_s("isolation", with_records)
    for name, trial in trials.items():
        times_s = [trial() for _ in range(51)][1:]
        print(
            f"{name}: median {1e3 * statistics.median(times_s):.0f} ms, worst "
            f"{1e3 * max(times_s):.0f} ms"
        )
    command = "structure isolation Norcia --mass-t 2000 --friction 0.03 --radius-m 2.5"
    print(
        f"The command for isolation takes {measure([*S5HAZARD, *command.split()], 3).wall_s:.2f} s"
    )
    end = time.monotonic() + LOAD_S

    def load(seed):
        own, generator, times_s = Client(address), random.Random(seed), []
        while time.monotonic() < end:
            times_s.append(own.random_time_s(generator, generator.choice(list(TYPED))))
        return times_s

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients, selections = [pool.submit(load, seed) for seed in range(CLIENTS)], 0
        client = Client(address)
        while time.monotonic() < end:
            client.select(selections := selections + 1)
    loaded = [each for own in clients for each in own.result()]
    print(
        f"{CLIENTS} clients for {LOAD_S} s, beside {selections} selections: {len(loaded)} answers, "
        f"no error, median {1e3 * statistics.median(loaded):.0f} ms, {resident_mb(server)} MB"
    )


def main():
    print(machine())
    with tempfile.TemporaryDirectory() as home, serving_esm() as esm:
        os.environ |= {"S5HAZARD_HOME": home, "S5HAZARD_ESM_SERVER": esm.address}
        command = [*S5HAZARD, "serve", "--port", "0", "--ntc-grid", sys.argv[1]]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                run(server)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
