"""Debian's real Alertmanager, node_exporter and promtool, on loopback only."""
import contextlib
import json
import os
import re
import shutil
import subprocess
import urllib.request
from pathlib import Path

from programs import HUNG, ROOT, wait_for

UNPACKED = ROOT / "build/unpacked"  # by scripts/common.sh


def find(name):
    path = shutil.which(name, path=f"{UNPACKED}/usr/bin:{os.environ['PATH']}")
    assert path, f"{name} is missing; scripts/test fetches it"
    return path


def promtool(*args, **options):
    done = subprocess.run(
        [find("promtool"), *args], capture_output=True, text=True, timeout=HUNG, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr


def fetch(url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(url, timeout=HUNG) as answer:
        return answer.read().decode()


@contextlib.contextmanager
def serve(name, *args):
    """Run a server on a port of its own choice, and give its URL."""
    log = Path(f"{name}.log")

    def address():
        assert server.poll() is None, log.read_text()
        return re.search(r'"Listening on" address=(127\.0\.0\.1:\d+)\s', log.read_text())

    command = [find(name), "--web.listen-address=127.0.0.1:0", *args]
    # An unpacked Alertmanager finds its templates from there.
    folder = UNPACKED if UNPACKED.is_dir() else None
    with log.open("w") as out, subprocess.Popen(command, stderr=out, cwd=folder) as server:
        try:
            yield "http://" + wait_for(address, name)[1]
        finally:
            server.kill()


def alertmanager():
    config = Path("alertmanager.yaml").resolve()
    config.write_text("route: {receiver: nobody}\nreceivers: [{name: nobody}]\n")
    return serve(
        "prometheus-alertmanager",
        "--cluster.listen-address=",
        f"--config.file={config}",
        f"--storage.path={config.parent}/alertmanager",
    )


def firing_in(url):
    """The alerts that an Alertmanager holds to be firing."""
    return json.loads(fetch(f"{url}/api/v2/alerts"))


def node_exporter(folder):
    return serve(
        "prometheus-node-exporter",
        "--collector.disable-defaults",
        "--collector.textfile",
        f"--collector.textfile.directory={Path(folder).resolve()}",
    )
