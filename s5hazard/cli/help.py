"""The lists of commands and options in `--help`."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

_LONGEST_SUMMARY = 1000
SITE_OPTIONS, DATA_OPTIONS = "The site and its return period", "Models and data"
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


class Command(TyperCommand):
    """A command's own options come first, and those that many commands share follow."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for each in self.get_params(ctx):
            if row := each.get_help_record(ctx):
                title = getattr(each, "rich_help_panel", None) or f"{each.param_type_name.title()}s"
                sections.setdefault(title, []).append(row)
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)
