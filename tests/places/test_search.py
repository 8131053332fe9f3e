import pytest

from s5hazard import PlaceError, find_place
from s5hazard.places.municipalities import municipalities


@pytest.mark.parametrize(
    ("istat", "spellings"),
    [
        (
            "066049",
            ["L'Aquila", "l’aquila", "L AQUILA", "laquila", " L`Aquila ", "066049", "L'Aquila AQ"],
        ),
        ("040012", ["Forlì", "forli", "FORLI'", "Forli\u0300", "Forlí"]),
        ("021008", ["Bozen", "Bolzano", "Bolzano/Bozen", "Bozen - Bolzano", "Bolzano (Bozen)"]),
        ("021033", ["Villnöß", "Villnoess", "villnoss"]),
        ("080063", ["Reggio Calabria", "Reggio di Calabria", "reggio-calabria"]),
        ("035033", ["Reggio Emilia", "Reggio nell’Emilia"]),
        (
            "075096",
            [
                "Castro (LE)",
                "castro(le)",
                "Castro, LE",
                "Castro LE",
                "Castro (Lecce)",
                "Castro, Puglia",
            ],
        ),
        ("063049", ["Napoli (NA)", "Naples"]),
        ("003032", ["Cameri (NO)", "Cameri NO"]),
        ("007003", ["Aosta (Aosta)", "Aosta, Italia"]),
        ("001168", ["None"]),
        ("087033", ["Paternò", "Paterno'", "Paterno (CT)", "Paterno' (CT)"]),
        ("071046", ["S. Giovanni Rotondo"]),
    ],
)
def test_spellings(istat, spellings):
    assert {find_place(each).istat for each in spellings} == {istat}


def test_every_municipality_finds_itself():
    for town in municipalities():
        assert find_place(str(town)) == find_place(str(town).upper()) == town


def test_no_bare_name_finds_another_town():
    for town in municipalities():
        try:
            found = [find_place(town.name)]
        except PlaceError as error:
            found = error.candidates
        assert town in found


@pytest.mark.parametrize(
    ("text", "candidates"),
    [
        ("Castro", ["Castro (BG)", "Castro (LE)"]),
        ("Paterno", ["Paterno (PZ)", "Paternò (CT)"]),
        ("Castro (MI)", ["Castro (BG)", "Castro (LE)"]),
        ("Bolonga", ["Bologna (BO)"]),
        ("Reggio", ["Reggio di Calabria (RC)", "Reggio nell'Emilia (RE)"]),
        ("Corigliano Calabro", ["Corigliano-Rossano (CS)"]),
        ("Reggio E.", ["Reggio nell'Emilia (RE)"]),
        ("40012", ["Forlì (FC)"]),
        ("999999", []),
        ("", []),
        ("zzzzqq", []),
    ],
)
def test_nothing_is_guessed(text, candidates):
    with pytest.raises(PlaceError) as fault:
        find_place(text)
    assert set(candidates) <= set(map(str, fault.value.candidates))
    assert all(name in str(fault.value) for name in candidates)
