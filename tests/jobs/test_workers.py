"""Warm workers: they are used again, a death costs one job, and none outlives its run."""

import os
import signal
import subprocess
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

import pandas as pd
import psutil
import pytest

from etcore.jobs import pool
from etcore.jobs.worker import Job
from etcore.stages.job import errors_since
from tests.studies import DAY, RUN, config, errors, jobs_run, lend_parsed_code, run_workflow, save, write_modis

pytestmark = pytest.mark.usefixtures("study_folder")


@pytest.fixture
def in_worker():
    def run(code):
        script = Path(f"{abs(hash(code))}.py").absolute()
        script.write_text(code)
        return pool.run_in_worker(Job(script, None, Path.cwd(), None), Path("job.log"))

    yield run
    while not pool._idle.empty():
        pool._idle.get().end()


def process_of(in_worker):
    in_worker("import os, pathlib; print('not a reply'); pathlib.Path('pid').write_text(str(os.getpid()))")
    return int(Path("pid").read_text())


def test_one_process_serves_job_after_job(in_worker):
    assert process_of(in_worker) == process_of(in_worker) != os.getpid()


def test_the_tests_workers_can_look_up_loopback_alone(in_worker):
    assert in_worker("import socket; assert socket.getaddrinfo.__name__ == 'loopback_only'").succeeded


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import os; os.kill(os.getpid(), 9)", "was killed by signal 9; was memory short?"),
        ("1 / 0", "ended with code 1"),
    ],
)
def test_a_death_fails_its_job_with_a_cause_and_not_the_next(in_worker, code, cause):
    first = process_of(in_worker)
    with pytest.raises(subprocess.CalledProcessError):
        in_worker(code)
    assert errors_since(Path(), 0) == [f"error: job.log: the job's process {cause}"]
    assert process_of(in_worker) != first


def test_a_worker_that_died_idle_fails_no_job(in_worker):
    first = psutil.Process(process_of(in_worker))
    first.kill()
    while first.status() != psutil.STATUS_ZOMBIE or first.num_threads() > 1:
        time.sleep(0.01)
    assert process_of(in_worker) != first.pid


@pytest.mark.skipif(not Path("/proc/self/clear_refs").exists(), reason="only Linux tells a job's own peak")
def test_each_job_has_its_own_peak_memory(in_worker):
    large, small = in_worker("len(b'x' * 200 * 2**20)"), in_worker("pass")
    assert large.peak_mb - small.peak_mb == pytest.approx(200, abs=20)


def stuck_run():
    """A run of two days, and its worker that waits for ever on a pipe in place of the first day's map."""
    write_modis()
    write_modis(DAY + timedelta(1))
    save(config(2, figures={"daily": False, "report": False}))
    (log := Path(f"results/test/logs/map_et/complementary/{DAY}.log")).parent.mkdir(parents=True)
    (trap := Path(f"results/test/daily/complementary/.{DAY}.nc.part")).parent.mkdir(parents=True)
    os.mkfifo(trap)
    lend_parsed_code()
    run = subprocess.Popen(
        [*RUN, "--cores=2", "--verbose"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    while run.poll() is None:
        for worker in psutil.Process(run.pid).children():
            with suppress(psutil.Error):  # Snakemake has short-lived children too
                if log.absolute() in (Path(file.path) for file in worker.open_files()):
                    return run, worker, trap
        time.sleep(0.05)
    pytest.fail(run.stdout.read())


def test_a_run_goes_on_when_a_worker_is_killed():
    run, worker, trap = stuck_run()
    worker.kill()
    printed = run.communicate()[0]
    assert run.returncode == 1
    assert "map_et 05" in jobs_run(printed)
    assert errors(printed)[-1].endswith(f"{DAY}.log: the job's process was killed by signal 9; was memory short?")
    trap.unlink()
    assert jobs_run(run_workflow()) == ["list_days", "map_et 04"]
    measured = pd.read_csv(f"results/test/benchmarks/map_et/complementary/{DAY}.tsv", sep="\t").iloc[0]
    assert 0 < measured.cpu_time <= measured.s + 0.01


def test_no_worker_outlives_a_killed_run():
    run, _, _ = stuck_run()
    workers = psutil.Process(run.pid).children(recursive=True)
    run.send_signal(signal.SIGKILL)
    run.communicate(timeout=60)  # returns once all who share its output have gone
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in psutil.wait_procs(workers, timeout=2)[1])
