"""With `--language it`, the structural checks leave no English word and no decimal point."""

import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text

from s5hazard.render.structures import plots

TORSION = "torsion --length-m 20.5 --width-m 10"
DAMAGE = "damage --period 1.5 --yield-g 0.1 --ultimate-ductility 5"
NOISE = "--artificial 13 --corner-period 1 --duration 4"
RECORD = "--record moto.txt --units g"
# Symbols, names and options, and words that the two languages share.
SHARED = {"hazard", "mrad", "park", "ang", "roufaiel", "meyer", "cosenza", "manfredi", "ntc"}
SHARED |= {"cqc", "gmpe", "potenza", "uhs", "run", "data", "get", "per", "records"}


@pytest.fixture
def said(cli, monkeypatch):
    """Runs a check, and gives what it prints and every text of its picture."""
    header = "x_m,y_m,kx_kn_m,ky_kn_m\n"
    Path("muri.csv").write_text(header + "-9,3,5000,6000\n9,-1,2000,12000\n")
    Path("fuori.csv").write_text(header + "-19,3,5000,6000\n")
    Path("spinta.csv").write_text("displacement_cm,force_kn\n0,0\n2,600\n15,700\n")
    times_s = np.arange(400) / 100
    np.savetxt("moto.txt", np.c_[times_s, 0.2 * np.sin(7 * times_s)], fmt="%.4f")
    figures = []
    monkeypatch.setattr(plots, "save_figure", lambda figure, *_: figures.append(figure))

    def call(command, language):
        outcome = cli("structure", *command.split(), "--plot", "a.png", "--language", language)
        texts = [outcome.out, outcome.err]
        if figures:
            figure = figures.pop()
            for axes in figure.axes:  # which fills in the labels of the ticks
                axes.get_xticklabels()
                axes.get_yticklabels()
            texts += [each.get_text() for each in figure.findobj(Text)]
        return outcome.status, re.sub(r"s5hazard \S+, run \w+", "", "\n".join(texts))

    return call


def words(text):
    return set(re.findall(r"[^\W\d_]{3,}", re.sub(r"--[a-z-]+|\S+\.(csv|txt)", "", text.lower())))


@pytest.mark.parametrize(
    ("command", "status", "expected"),
    [
        ("thresholds Potenza", 0, "Potenza (PZ), 72 e 475 anni"),
        (
            f"{TORSION} Potenza --columns muri.csv --mass-t 200 {RECORD} --damping 7",
            0,
            "x = -10,25 m",
        ),
        (f"{DAMAGE} Potenza {NOISE} --ductility 2", 0, "Primi 12 accelerogrammi su 13"),
        (
            "ddbd Potenza --capacity spinta.csv --mass-t 500 --hysteresis fat-takeda",
            0,
            "Punto di prestazione: ",
        ),
        ("thresholds Potenza --damping 3", 2, "sulle soglie"),
        (f"{TORSION} --columns fuori.csv --mass-t 2", 2, "fuori.csv, riga 2"),
        (f"{DAMAGE} --hardening 0.95", 2, "incrudimento vale 0,95"),
        (f"{DAMAGE} {NOISE}", 2, "Indicare un sito"),
    ],
)
def test_nothing_is_left_in_english(said, command, status, expected):
    (_, english), (found, italian) = said(command, "en"), said(command, "it")
    assert found == status
    assert expected in italian
    assert words(english) & words(italian) - SHARED == set()
    assert re.findall(r"\d\.\d+", italian) == []


def test_a_records_name_keeps_its_point(said):
    Path("moto.txt").rename("M6.3.txt")
    _, text = said(f"{DAMAGE} --record M6.3.txt --units g", "it")
    assert "\nM6.3.txt  " in text
