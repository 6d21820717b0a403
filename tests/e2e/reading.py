"""What srl makes of a text, for the tests of the readers."""
import re
from dataclasses import dataclass
from pathlib import Path

import yaml

from programs import run, run_json


@dataclass
class Read:
    links: dict  # each agent's controllers, as a set
    controllers: list
    limits: dict  # those that are not 1
    mapping: str
    warnings: str


def save(content, name="topology"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def read(content, *options):
    """The pattern in a text, by way of the YAML that srl writes and PyYAML reads."""
    (answer,) = run_json("srl", "convert", save(content), "read.yaml", *options)
    written = yaml.safe_load(Path("read.yaml").read_text())
    settings = written["controllers"] if isinstance(written["controllers"], dict) else {}
    return Read(
        {agent: set(controllers) for agent, controllers in written["links"].items()},
        list(written["controllers"]),
        {name: given["max_agents"] for name, given in settings.items() if given},
        answer["mapping"],
        "\n".join(answer["warnings"]),
    )


def assert_refused(content, pattern, *options, **how):
    done = run("srl", "analyze", save(content), *options, status=2, **how)
    assert done.stdout == ""
    assert re.search(pattern, done.stderr), done.stderr


def graphml(body, keys="", edges="undirected"):
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{keys}\n<graph edgedefault="{edges}">\n{body}\n</graph></graphml>'
    )


def node(id, **data):
    values = "".join(f'<data key="{key}">{value}</data>' for key, value in data.items())
    return f'<node id="{id}">{values}</node>\n'


def edge(source, target, more=""):
    return f'<edge source="{source}" target="{target}" {more}/>\n'


def key(id, name, domain="node", type="string", default=None):
    inside = "" if default is None else f"<default>{default}</default>"
    return f'<key id="{id}" for="{domain}" attr.name="{name}" attr.type="{type}">{inside}</key>'
