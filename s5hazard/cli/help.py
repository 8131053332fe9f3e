"""The lists of commands in `--help`."""

from typing import Any

from typer.core import TyperGroup

_LONGEST_SUMMARY = 1000
USERS = {
    "For designers": "spectrum serve project select structure",
    "For hazard analysts": "map hazard disaggregate sensitivity scenario risk compare zones basins",
    "For seismologists": "records fit laws simulate",
    "For everyone": "data",
}


class Commands(TyperGroup):
    """Each command's first sentence is wrapped, where Typer would cut it short."""

    def sections(self, context: Any) -> dict[str, list[str]]:
        return {"Commands": self.list_commands(context)}

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for title, names in self.sections(ctx).items():
            shown = [name for name in names if not self.commands[name].hidden]
            rows = [(e, self.commands[e].get_short_help_str(_LONGEST_SUMMARY)) for e in shown]
            with formatter.section(title):
                formatter.write_dl(rows)


class ByUser(Commands):
    def sections(self, context: Any) -> dict[str, list[str]]:
        return {title: names.split() for title, names in USERS.items()}
