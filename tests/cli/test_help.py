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


def test_a_commands_own_options_come_before_those_of_the_site(cli):
    own, _, shared = cli("structure", "sloshing", "--help").out.partition("The site and its")
    assert "--radius-m" in own
    assert "--ground" not in own
    assert shared.index("--ground") < shared.index("Models and data:") < shared.index("--zones")


def test_a_check_does_not_offer_what_it_refuses(cli):
    assert "vertical motion" in cli("spectrum", "--help").out
    assert "vertical motion" not in cli("structure", "sloshing", "--help").out
