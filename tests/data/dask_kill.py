"""Runs campaigns on a real scheduler with two workers, with and without killing one."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import hyconform_dask
from distributed import Client, LocalCluster


def run(cluster, client, campaign, kill):
    out = Path(f"out-{Path(campaign).stem}-{kill}")
    line = [sys.executable, hyconform_dask.__file__, campaign, "--root=campaigns", f"--out={out}"]
    line += [f"--scheduler={cluster.scheduler_address}", f"--hyconform={sys.argv[1]}"]
    driver = subprocess.Popen([*line, "--seed=1", "--tests=48", "--shards=4", "--keep-going"])
    if kill:
        pids = client.run(os.getpid)
        while not (busy := [worker for worker, tasks in client.processing().items() if tasks]):
            assert driver.poll() is None, "the run ended before a worker could be killed"
            time.sleep(0.01)
        os.kill(pids[busy[0]], signal.SIGKILL)
    status = driver.wait()
    client.wait_for_workers(2)
    report = json.loads((out / "report.json").read_text())
    assert any((out / "corpus").iterdir())
    assert all(Path(failure["case"]).is_file() for failure in report["failures"])
    return status, report["verdict"], report["tests"], report["deviation"]


if __name__ == "__main__":
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        for name, expected in [("command", (0, "pass", 48)), ("command-faulty", (1, "fail", 48))]:
            campaign = f"campaigns/systems/{name}.yaml"
            calm, killed = (run(cluster, client, campaign, kill) for kill in (False, True))
            assert calm == killed and calm[:3] == expected, (calm, killed)
    line = [sys.executable, hyconform_dask.__file__, "campaigns/thermostat.yaml", "--tests=50"]
    subprocess.run([*line, f"--hyconform={sys.argv[1]}"], check=True)
    faulty = Path("campaigns/thermostat-faulty.yaml")
    faulty.write_text(faulty.read_text().replace("seed: 1", "seed: 7, regressions: kept"))
    line = [sys.executable, hyconform_dask.__file__, faulty, f"--hyconform={sys.argv[1]}"]
    assert subprocess.run([*line, "--shards=2"]).returncode == 1
    assert json.loads(Path("out/report.json").read_text())["seed"] == 7
    assert any(Path("campaigns/kept").iterdir())
