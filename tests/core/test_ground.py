import pytest

from s5hazard import InputError
from s5hazard.core.ground import Ground, resolve_ground


@pytest.mark.parametrize(
    ("vs30", "category"),
    [(800, "A"), (799, "B"), (360, "B"), (359, "C"), (180, "C"), (179, "D"), (100, "D")],
)
def test_class_boundaries(vs30, category):
    assert resolve_ground(vs30=vs30) == Ground(category, vs30)


@pytest.mark.parametrize(("category", "vs30"), [("b", 360), ("C", 180), ("D", 100), (" e", 180)])
def test_a_class_alone_is_its_softest_bound(category, vs30):
    assert resolve_ground(category) == Ground(category.strip().upper(), vs30, vs30_is_assumed=True)


@pytest.mark.parametrize(
    ("category", "vs30", "message"),
    [
        ("F", None, "Unknown"),
        (None, 99, "no site factor"),
        (None, float("nan"), "outside"),
        ("A", 300, "is ground C"),
    ],
)
def test_refusals(category, vs30, message):
    with pytest.raises(InputError, match=message):
        resolve_ground(category, vs30)
