"""The layers in which a fault lies: a shipped crust, or a user's table."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.notes import caution, note
from s5hazard.waves.layers import Layers, read_layers

SHIPPED = {path.stem: path for path in sorted(Path(__file__).with_name("crusts").glob("*.csv"))}
_ELASTIC_Q = 1e9


def load_crust(name: str | Path) -> Layers:
    """Return layers that have Vp and Qp. A shipped name wins over a file called the same."""
    if isinstance(name, str) and (key := name.strip().lower()) in SHIPPED:
        layers = read_layers(SHIPPED[key])
        text = f"The values of the crust {key!r} are guesses. Give your own layers for a study."
        return replace(layers, notes=(*layers.notes, caution("ground", text)))
    if not os.path.exists(name):  # noqa: PTH110  (which bears any text, however long)
        raise InputError(
            f"{name}: no such file. Check the path, or name a shipped crust. "
            + choices_hint(Path(name).name, SHIPPED)
        )
    layers = read_layers(Path(name))
    if layers.vp_m_s is None:
        raise InputError(f"{name}: a fault needs Vp in every row. Fill a column vp_km_s or vp_m_s.")
    if layers.qp is not None:
        return layers
    guess = note("ground", "The layers have no column qp, so Qp is taken as twice Qs.")
    return replace(layers, qp=2 * shear_q(layers), notes=(*layers.notes, guess))


def shear_q(layers: Layers) -> FloatArray:
    return np.asarray(50 / np.maximum(layers.damping_pct, 50 / _ELASTIC_Q))


def layer_at(layers: Layers, depth_km: float) -> int:
    """A depth on an interface is in the layer below."""
    return int(np.searchsorted(layers.tops_m, 1000 * depth_km + 1e-6)) - 1
