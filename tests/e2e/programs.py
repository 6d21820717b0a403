"""Running the built programs."""
import json
import os
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SRL_BUILD", ROOT / "build/default")).resolve()
SANITIZED = "SRL_SANITIZED" in os.environ
HUNG = 60  # seconds that only a hang can take


def run(program, *args, status=0, **options):
    """Run a program to its end and check its exit status; None accepts any."""
    options = {"capture_output": True, "encoding": "utf-8", "timeout": HUNG, **options}
    done = subprocess.run([BUILD / program, *map(str, args)], **options)
    assert status in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
    return done


def run_json(program, *args, **options):
    """The objects that a program prints with --json."""
    printed = run(program, *args, "--json", **options).stdout
    return [json.loads(line) for line in printed.split("\n") if line]


def wait_for(condition, what="the condition"):
    """Poll until the condition returns something true, and return that."""
    deadline = time.monotonic() + HUNG
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result
