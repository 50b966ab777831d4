"""The pages have no way to an encoder, even through an import inside a function."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[2]
FORBIDDEN = (
    "serial",
    "scheduler.sending",
    "scheduler.service",
    "scheduler.jobs.accept",  # it arms tests
    "scheduler.encoders.driver",
    "scheduler.encoders.port",
    "scheduler.encoders.catalogue",
    "scheduler.encoders.simulator",
    "scheduler.cli.main",  # it imports any command by name
)


def file_of(module):
    path = ROOT.joinpath(*module.split("."))
    files = (path.with_suffix(".py"), path / "__init__.py")
    return next((file for file in files if file.is_file()), None)


def imported_by(module):
    """Every name that it imports, anywhere in its text, and the package that holds it."""
    names = {module.rpartition(".")[0] or module}
    for node in ast.walk(ast.parse(file_of(module).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    return names


def ways_to_an_encoder(*starts):
    chains = {start: [start] for start in starts}
    waiting, found = list(starts), []
    while waiting:
        module = waiting.pop(0)
        for name in sorted(imported_by(module) - chains.keys()):
            chains[name] = [*chains[module], name]
            if any(f"{name}.".startswith(f"{one}.") for one in FORBIDDEN):
                found.append(" > ".join(chains[name]))
            elif file_of(name):
                waiting.append(name)
    return found


def test_no_page_can_import_a_driver_a_port_or_the_sending_code():
    files = (ROOT / "scheduler" / "web").rglob("*.py")
    modules = [".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files]
    assert len(modules) > 10
    assert ways_to_an_encoder("scheduler.cli.open", *modules) == []


def test_the_same_search_finds_the_way_from_the_send_command():
    assert ways_to_an_encoder("scheduler.cli.send")
