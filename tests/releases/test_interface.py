"""A program written against any release keeps working."""

import json

import pytest

from tests.releases import pin

RELEASES = sorted(pin.HERE.glob("*/interface.json"))
every_release = pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.parent.name)
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def breaks(old, new):
    """The ways in which a call that fitted the old parameters might not fit the new."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in [x[1] for x in new]:
                yield f"*{name} is gone"
        elif name not in now:
            yield f"{name} is gone"
        elif kind in BY_POSITION and now[name][:2] not in ((place, kind), (place, BY_POSITION[1])):
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default:
            yield f"{name} has another default"
    for name, kind, default in new:
        if default is None and not kind.startswith("VAR_") and name not in [x[0] for x in old]:
            yield f"{name} is new, and required"


def test_each_kind_of_break_is_seen():
    def f(a, b=1, *, c=2): ...

    for g in (
        lambda a, *, c=2: 0,
        lambda b, a=1, *, c=2: 0,
        lambda a, *, b=1, c=2: 0,
        lambda a, b=1, *, c=3: 0,
        lambda a, b=1, *, c=2, d: 0,
    ):
        assert list(breaks(pin.parameters(f), pin.parameters(g)))
    assert not list(breaks(pin.parameters(f), pin.parameters(lambda a, b=1, c=2, *, d=3: 0)))
    assert RELEASES


@every_release
def test_names_and_signatures(path):
    old, new = json.loads(path.read_text())["names"], pin.names()
    assert old.keys() - new.keys() == set()
    for name, parameters in old.items():
        if parameters is not None:
            assert list(breaks(parameters, new[name])) == [], name


@every_release
def test_errors(path):
    new = pin.errors()
    for name, bases in json.loads(path.read_text())["errors"].items():
        assert set(bases) <= set(new[name]), name


@every_release
def test_commands_and_flags(path):
    old, new = json.loads(path.read_text())["commands"], pin.commands()
    assert old.keys() - new.keys() == set()
    for name, now in new.items():
        if was := old.get(name):
            assert (now["values"], now["default"]) == (was["values"], was["default"]), name
            assert now["required"] <= was["required"], name
            assert not now["choices"] or set() < set(was["choices"]) <= set(now["choices"]), name
        elif now and any(name.rpartition(" ")[0] == command for command in old):
            assert not now["required"], name
