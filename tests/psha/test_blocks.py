"""A real Dask cluster of processes on loopback, and runs that are interrupted."""

import os
import signal

import numpy as np
import pytest
from distributed import LocalCluster

from s5hazard import (
    Execution,
    InputError,
    Sites,
    compute_hazard,
    load_model,
    open_database,
    run_hazard_job,
)
from s5hazard.psha import blocks, engine

LON, LAT = (each.ravel() for each in np.meshgrid(np.linspace(11, 16, 70), np.linspace(40, 44, 70)))
SITES = Sites.at(LON, LAT)


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
    ) as started:
        yield started


def test_records_on_a_cluster(cluster, cli):
    cli("records", "synthesize", "--out", "raw", "--events", 2, "--stations", 2)
    assert cli("records", "process", "raw", "--db", "here.db").status == 0
    assert (
        cli(
            "records",
            "process",
            "raw",
            "--db",
            "there.db",
            "--scheduler",
            cluster.scheduler_address,
        ).status
        == 0
    )
    assert cluster.scheduler.n_tasks >= 4
    with open_database("here.db") as here, open_database("there.db") as there:
        assert len(here.record_ids()) == 4
        for name in here.record_ids():
            ours, theirs = (
                each.record(name).motions["geomean"].spectra.sd_cm for each in (here, there)
            )
            np.testing.assert_array_equal(ours, theirs)


def test_a_cluster_gives_the_local_result_though_a_worker_is_killed(cluster):
    options = {"model": load_model(law={"s5": 0.5, "faccioli_2010": 0.5}), "periods_s": [2, 10]}
    victim, killed_at = next(iter(cluster.workers.values())).pid, []

    def kill_once(stage, done, total):
        if done > total / 5 and not killed_at:
            os.kill(victim, signal.SIGKILL)
            killed_at.append(done / total)

    there = compute_hazard(
        SITES, execution=Execution(cluster.scheduler_address), progress=kill_once, **options
    )
    here = compute_hazard(SITES, **options)
    assert killed_at[0] < 0.5
    assert victim not in [each.pid for each in cluster.workers.values()]
    np.testing.assert_array_equal(there.sd_cm, here.sd_cm)
    np.testing.assert_array_equal(there.annual_rates, here.annual_rates)


def test_an_address_that_is_none():
    with pytest.raises(InputError, match="No Dask scheduler answers at nonsense://"):
        compute_hazard(SITES, periods_s=[1], execution=Execution("nonsense://127.0.0.1"))


@pytest.mark.parametrize(("edit", "is_resumed"), [("", True), ("truncation_sigmas = 3", False)])
def test_an_interrupted_run_resumes_only_the_same_job(tmp_path, monkeypatch, edit, is_resumed):
    monkeypatch.setattr(blocks, "_WORTH_SAVING_AFTER_S", 0)
    np.savetxt(
        tmp_path / "sites.csv", np.c_[LON, LAT][:2000], delimiter=",", header="lon,lat", comments=""
    )
    job, out = tmp_path / "job.toml", tmp_path / "out"
    job.write_text('sites = "sites.csv"\nperiods_s = [10]\n')

    def interrupt(stage, done, total):
        if done > 1200:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_hazard_job(job, out=out, progress=interrupt)
    assert [each.name for each in out.iterdir()] == [".resume"]
    damaged, *sound = (out / ".resume").iterdir()
    damaged.write_bytes(damaged.read_bytes()[:100])
    job.write_text(job.read_text() + edit)
    computed, rates = [], engine.Kernel.rates
    monkeypatch.setattr(
        engine.Kernel, "rates", lambda self, weights: computed.append(1) or rates(self, weights)
    )
    run_hazard_job(job, out=out)
    assert (len(sound), len(computed)) == (4, 4 if is_resumed else 8)
    assert not (out / ".resume").exists()
    run_hazard_job(job, out=tmp_path / "whole")
    assert (out / "uhs.csv").read_text() == (tmp_path / "whole/uhs.csv").read_text()
