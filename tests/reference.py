"""Write docs/reference.md from the code. Usage: python -m tests.reference"""

import inspect
import re
from functools import cached_property
from pathlib import Path

import click

import graphkron as gk
from graphkron import catalogue
from graphkron.cli import main
from tests.releases import pin

PAGE = Path(__file__).parent.parent / "docs" / "reference.md"
_HEAD = """# Reference

Every public name and command. `python -m tests.reference` writes this page from the docstrings and
the catalogue, and a test holds it current. `help(x)` also shows an example.

[Quantities](#quantities) · [graphkron](#graphkron) · [Models](#graphkronmodels) ·
[Plots](#graphkronplot) · [Results](#results) · [Errors](#errors) · [Commands](#commands)
"""
_RULES = {
    "equal": "equal",
    "close": "within the tolerance",
    "partition": "the same partition",
    "tree": "a valid tree",
    "listed": "the same edges",
}


def _prose(x):
    """The docstring without its examples."""
    paragraphs = (inspect.getdoc(x) or "").split("\n\n")
    kept = [text for text in paragraphs if not text.lstrip().startswith(">>>")]
    return [re.sub(r":$", ".", " ".join(text.split())) for text in kept if text]


def _call(name, x):
    if isinstance(x, property | cached_property) or not callable(x):
        return f"`{name}`"
    signature = inspect.signature(x)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return f"`{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}`"


def _table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(x.replace("|", "\\|") for x in row) + " |" for row in lines)


def _members(kind, instance=None, inherited=()):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("graphkron")]
    names = {name for base in ours if base not in inherited for name in vars(base)}
    fields = {name for base in ours for name in vars(base).get("__annotations__", ())}
    fields |= set(getattr(instance, "__dict__", ()))
    rows = []
    for name in sorted(name for name in names | fields if name[0] != "_"):
        x = getattr(kind, name, None)
        is_described = callable(x) or isinstance(x, property | cached_property)
        rows.append([_call(name, x), " ".join(_prose(x))] if is_described else [f"`{name}`", ""])
    described = [row for row in rows if row[1]]
    plain = ", ".join(row[0] for row in rows if not row[1])
    return [_table(["Member", "Meaning"], described)] * bool(described) + [f"Also {plain}."] * bool(
        plain
    )


def _described(kind):
    """The bases whose members stand under another heading."""
    exported = [x for x in kind.__mro__[1:] if x.__name__ in gk.__all__]
    return exported[0].__mro__ if exported else ()


def _module(module, instances):
    yield f"## {module.__name__}"
    for name in module.__all__:
        x = getattr(module, name)
        if not inspect.ismodule(x) and x is not gk.GraphkronError:
            yield from (f"### {name}", *[_call(name, x)] * (x is not gk.KronGraph), *_prose(x))
            if inspect.isclass(x):
                yield from [f"It has the members of `{b.__name__}` too." for b in _described(x)[:1]]
                yield from _members(x, instances.pop(x, None), _described(x))


def _command(command, name):
    context = click.Context(command, info_name=name)
    yield f"### {name}"
    yield f"`{name} {' '.join(command.collect_usage_pieces(context))}`"
    for text in inspect.cleandoc(command.help).split("\n\n"):
        yield f"```text{text[1:]}\n```" if text[0] == "\b" else " ".join(text.split())
    rows = []
    for x in command.params:
        if isinstance(x, click.Option) and (flags := ", ".join(x.opts + x.secondary_opts)):
            choices = ", ".join(getattr(x.type, "choices", ()))
            rows.append(
                [f"`{flags}`", f"{x.help or ''} {f'One of {choices}.' * bool(choices)}".strip()]
            )
    yield from [_table(["Option", "Meaning"], rows)] * bool(rows)
    for word in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from _command(command.get_command(context, word), f"{name} {word}")


def _sections():
    yield from (_HEAD.strip(), "## Quantities")
    yield "Each is an argument of `check` and a quantity of `audit`; with hyphens, it is a flag."
    yield _table(
        ["Name", "Meaning", "Of", "Method", "Column", "Parameters", "An answer must be"],
        [
            [
                f"`{x.name}`", x.help, ("the graph", "vertices", "edges")[x.on], f"`{x.method}`",
                x.column, ", ".join(x.parameters), _RULES[x.rule],
            ]
            for x in catalogue.QUANTITIES.values()
        ],
    )  # fmt: skip
    yield _table(
        ["Parameter", "Meaning"], [[f"`{x.name}`", x.help] for x in catalogue.PARAMETERS.values()]
    )
    results = {type(x): (call, x) for call, x in pin.results().items()}
    instances = {kind: x for kind, (_, x) in results.items()}
    for module in (gk, gk.models, gk.plot):
        yield from _module(module, instances)
    yield from ("## Results", "Calls return these. Their members are public, and their names not.")
    for kind, x in instances.items():
        yield from (f"### {results[kind][0]}", *_prose(kind), *_members(kind, x))
    yield "## Errors"
    errors = inspect.getmembers(gk.errors, inspect.isclass)
    yield _table(
        ["In `gk.errors`", "Bases", "Meaning"],
        [
            [f"`{name}`", ", ".join(b.__name__ for b in x.__bases__), *_prose(x)]
            for name, x in errors
        ],
    )
    yield "## Commands"
    yield from _command(main, "graphkron")


def text():
    return "\n\n".join(_sections()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(text())
