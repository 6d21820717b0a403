"""The shared library, as its users see it."""
import re
import subprocess

from programs import BUILD, ROOT


def test_only_what_the_public_headers_declare_is_exported():
    table = subprocess.check_output(["nm", "-D", "--defined-only", BUILD / ".libs/libsrl.so"])
    exported = {line.split()[-1] for line in table.decode().splitlines()}
    headers = "".join(path.read_text() for path in (ROOT / "include/srl").glob("*.h"))
    assert "srl_builder_new" in exported
    assert exported <= set(re.findall(r"\b(srl_\w+)\(", headers))
