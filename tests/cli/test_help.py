"""The lists of commands."""

import re

import pytest

from s5hazard.cli.app import _COMMANDS


def test_every_command_is_listed_once_under_a_user(cli):
    text = cli("--help").out
    assert "For designers:" in text
    assert sorted(re.findall(r"(?m)^  ([a-z]+)  +[A-Z]", text)) == sorted(_COMMANDS)


@pytest.mark.parametrize("group", ["", "data", "structure", "simulate", "zones", "records", "laws"])
def test_no_line_is_cut_short(cli, group):
    listed = cli(*group.split(), "--help").out.partition("Options:")[2]
    assert len(listed.splitlines()) > 5
    assert not re.search(r"(?m)\.\.\.$", listed)
