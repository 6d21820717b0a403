"""The shared library, as its users see it."""
import os
import re
import shlex
import subprocess
from pathlib import Path

from programs import BUILD, ROOT, SANITIZED


def output(*command, **options):
    return subprocess.check_output(command, encoding="utf-8", **options)


def test_it_exports_what_the_headers_declare_and_has_no_globals():
    library = BUILD / ".libs/libsrl.so"
    exported = {
        line.split()[-1] for line in output("nm", "-D", "--defined-only", library).splitlines()
    }
    headers = "".join(path.read_text() for path in (ROOT / "include/srl").glob("*.h"))
    assert exported == set(re.findall(r"\b(srl_\w+)\(", headers))

    imported = set(re.findall(r" (\w+)@", output("nm", "-D", "--undefined-only", library)))
    assert "fclose" in imported or SANITIZED
    assert not imported & {"exit", "_exit", "abort", "printf", "puts", "perror", "stderr"}
    if not SANITIZED:
        sections = output("size", "-A", BUILD / ".libs/libsrl-internal.a")
        assert set(
            re.findall(r"^\.(?:data|bss)(?:\.rel|\.rel\.local)? +(\d+)", sections, re.M)
        ) == {"0"}


def test_the_documented_example_builds_against_the_installed_library():
    stage = Path("stage").resolve()
    parts = ["install-libLTLIBRARIES", "install-srlincludeHEADERS", "install-pkgconfigDATA"]
    output("make", "-C", BUILD, *parts, f"DESTDIR={stage}", stderr=subprocess.STDOUT)
    (description,) = stage.rglob("libsrl.pc")
    environment = {
        **os.environ,
        "PKG_CONFIG_PATH": str(description.parent),
        "PKG_CONFIG_SYSROOT_DIR": str(stage),
        "LD_LIBRARY_PATH": str(description.parents[1]),
    }
    flags = shlex.split(output("pkg-config", "--cflags", "--libs", "libsrl", env=environment))
    flags += ["-std=c11", "-Wall", "-Wextra", "-Werror"] + [
        "-fsanitize=address,undefined"
    ] * SANITIZED
    page = (ROOT / "docs/library.md").read_text()
    Path("example.c").write_text(re.search(r"```c\n(.*?)```", page, re.S)[1])
    output("cc", "example.c", *flags, "-o", "example")

    printed = output("./example", input=(ROOT / "examples/paper.mtx").read_text(), env=environment)
    assert re.fullmatch(r"strong resilience 1\nadd 1 -> \d\nadd 4 -> \d\n", printed)
