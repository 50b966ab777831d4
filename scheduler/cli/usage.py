"""Help pages, and what is said about a mistyped command, in our words and not Typer's."""

import inspect
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

from scheduler.cli.commands import COMMANDS
from scheduler.cli.layout import fill, folded, screen_width
from scheduler.errors import InputError
from scheduler.words import listed

if TYPE_CHECKING:
    from typer._click import Context

Parameter = TyperArgument | TyperOption
Sections = dict[str, list[tuple[str, str]]]  # under each heading, names and what they mean

_WIDEST_NAME = 24
# What an option takes, by the last word of its name.
_PLACEHOLDERS = {
    **dict.fromkeys(("date", "makeup"), "DATE"),
    **dict.fromkeys(("area", "county", "driver", "name", "originator", "source", "state"), "NAME"),
    **dict.fromkeys(("latitude", "longitude"), "DEGREES"),
    "plan": "PLAN",
    "port": "PORT",
    "time": "TIME",
    "timezone": "ZONE",
    "year": "YEAR",
}
_BUILT_IN_HELP = {
    "--help": "Show this help.",
    "--install-completion": "Make the Tab key complete easplan's commands.",
    "--show-completion": "Print the script that does so.",
}


class Command(TyperCommand):
    allow_extra_args = True  # so that the refusal below is ours

    def get_help(self, ctx: "Context") -> str:
        return _help_page(ctx, {})

    def parse_args(self, ctx: "Context", args: list[str]) -> list[str]:
        try:
            extra = super().parse_args(ctx, args)
        except typer.TyperException as error:
            raise _refusal(ctx, _problem(ctx, error)) from None
        if extra and not ctx.resilient_parsing:
            raise _refusal(
                ctx, f'"{" ".join(extra)}" is extra. Put quotes around a value that has spaces.'
            )
        return extra


class Group(TyperGroup):
    def get_help(self, ctx: "Context") -> str:
        return _help_page(ctx, self._listing(ctx))

    def parse_args(self, ctx: "Context", args: list[str]) -> list[str]:
        if not args and not ctx.resilient_parsing:
            print(self.get_help(ctx))
            raise typer.Exit(2)
        if args == ["--"] and not ctx.resilient_parsing:
            raise _refusal(ctx, "give a command.")
        try:
            return super().parse_args(ctx, args)
        except typer.TyperException as error:
            raise _refusal(ctx, _problem(ctx, error)) from None

    def resolve_command(self, ctx: "Context", args: list[str]) -> tuple[Any, Any, list[str]]:
        if args[0] not in self.commands and not ctx.resilient_parsing:
            names = [name for rows in self._listing(ctx).values() for name, _ in rows]
            raise _refusal(ctx, f'"{args[0]}" is not a command.{_nearest(args[0], names)}')
        return super().resolve_command(ctx, args)

    def _listing(self, ctx: "Context") -> Sections:
        sections: Sections = {}
        if ctx.parent is None:
            for name, listing in COMMANDS.items():
                sections.setdefault(listing.heading, []).append((name, listing.summary))
        else:
            for name, command in self.commands.items():
                sections.setdefault("Commands", []).append((name, _paragraphs(command.help)[0]))
        return sections


def _help_page(ctx: "Context", commands: Sections) -> str:
    parameters = _parameters(ctx)
    sections: Sections = {"Arguments": [], "Options": []}
    for one in parameters:
        heading = "Arguments" if isinstance(one, TyperArgument) else "Options"
        sections.setdefault(one.rich_help_panel or heading, []).append((_name(one), _meaning(one)))
    usage = [f"Usage: {ctx.command_path}", *map(_usage_of, filter(_is_in_usage, parameters))]
    usage.append("COMMAND ..." if commands else "[OPTIONS]")
    parts = [_paragraph_text(" ".join(usage))]
    parts += [_paragraph_text(one) for one in _paragraphs(ctx.command.help)]
    for group in (commands, sections):
        names = [name for rows in group.values() for name, _ in rows]
        column = max((len(name) for name in names if len(name) <= _WIDEST_NAME), default=0)
        parts += [_section_text(heading, rows, column) for heading, rows in group.items() if rows]
    return "\n\n".join(parts)


def _paragraphs(docstring: str | None) -> list[str]:
    return [" ".join(one.split()) for one in inspect.cleandoc(docstring or "").split("\n\n")]


def _paragraph_text(paragraph: str) -> str:
    if paragraph.startswith(("Example: ", "Usage: ")):
        return folded(paragraph)
    return "\n".join(fill(paragraph, screen_width(), screen_width()))


def _section_text(heading: str, rows: Iterable[tuple[str, str]], column: int) -> str:
    indent = " " * (column + 4)
    room = screen_width() - len(indent)
    lines = [f"{heading}:"]
    for name, meaning in rows:
        text = f"\n{indent}".join(fill(meaning, room, room))
        if len(name) > column:
            lines.append(f"  {name}\n{indent}{text}".rstrip())
        else:
            lines.append(f"  {name:{column}}  {text}".rstrip())
    return "\n".join(lines)


def _parameters(ctx: "Context") -> list[Parameter]:
    return [one for one in ctx.command.get_params(ctx) if isinstance(one, Parameter)]


def _is_in_usage(parameter: Parameter) -> bool:
    return isinstance(parameter, TyperArgument) or parameter.required


def _usage_of(parameter: Parameter) -> str:
    text = _name(parameter)
    if parameter.nargs != 1 and not text.endswith("..."):
        text += "..."
    return text if parameter.required else f"[{text}]"


def _name(parameter: Parameter) -> str:
    """``PLAN``, ``--yes`` or ``--output, -o FILE``."""
    if isinstance(parameter, TyperArgument):
        return parameter.metavar or parameter.name.upper()
    flags = ", ".join(_flags(parameter))
    return flags if parameter.is_flag else f"{flags} {_placeholder(parameter)}"


def _flags(option: Parameter) -> list[str]:
    return sorted([*option.opts, *option.secondary_opts], key=lambda flag: flag[1] != "-")


def _placeholder(option: TyperOption) -> str:
    if option.metavar:
        return option.metavar
    if _choices(option):
        return option.name.upper()
    if option.type_descriptor.is_path:
        return "FILE"
    if placeholder := _PLACEHOLDERS.get(option.name.rpartition("_")[2]):
        return placeholder
    return "N" if option.type_descriptor.annotation in (int, float) else "TEXT"


def _choices(parameter: Parameter) -> list[str]:
    return [str(one) for one in parameter.type_descriptor.choices or ()]


def _meaning(parameter: Parameter) -> str:
    sentences = [_BUILT_IN_HELP.get(_flags(parameter)[0], parameter.help or "")]
    choices = _choices(parameter)
    if not all(choice in sentences[0] for choice in choices):
        sentences.append(f"Choose {listed(choices, 'or')}.")
    if parameter.default and parameter.show_default and parameter.default is not True:
        default = str(parameter.default)
        sentences.append(f"Default: {'this folder' if default == '.' else default}.")
    return " ".join(sentences).strip()


def _refusal(ctx: "Context", problem: str) -> InputError:
    return InputError(f'{problem}\nFor help, run "{ctx.command_path} --help".')


def _problem(ctx: "Context", error: typer.TyperException) -> str:
    if isinstance(error, typer.BadParameter) and isinstance(error.param, Parameter):
        return _bad_value(error.param, is_missing=not error.message)
    flag = getattr(error, "option_name", None)
    if flag is None:
        return "that command cannot be understood."
    options = [one for one in _parameters(ctx) if isinstance(one, TyperOption)]
    by_flag = {name: option for option in options for name in _flags(option)}
    if flag not in by_flag:
        return f"{flag} is not an option of this command.{_nearest(flag, list(by_flag))}"
    if by_flag[flag].is_flag:
        return f"{flag} takes no value. Give it alone."
    return f"{flag} needs a value after it. {_meaning(by_flag[flag])}"


def _bad_value(parameter: Parameter, *, is_missing: bool) -> str:
    name = _name(parameter) if isinstance(parameter, TyperArgument) else _flags(parameter)[0]
    if is_missing:
        return f"{name} is missing. {_meaning(parameter)}"
    if choices := _choices(parameter):
        return f"{name} must be {listed(choices, 'or')}."
    if parameter.type_descriptor.is_path:
        return f"{name} names a file that you may not read. Check its permissions."
    number = "a whole number" if parameter.type_descriptor.annotation is int else "a number"
    if parameter.min is not None and parameter.max is not None:
        return f"{name} must be {number} from {parameter.min:,} to {parameter.max:,}."
    return f"{name} must be {number}."


def _nearest(typed: str, names: Sequence[str]) -> str:
    matches = get_close_matches(typed, names, n=1, cutoff=0.7)
    return f' Did you mean "{matches[0]}"?' if matches else ""
