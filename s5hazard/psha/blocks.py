"""Running the engine over many sites: in compact blocks, on every core, in bounded memory."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeAlias

import numpy as np
from threadpoolctl import threadpool_limits

from s5hazard.core.arrays import BoolArray, Float32Array, FloatArray, IntArray
from s5hazard.core.parallel import Progress, core_count, no_progress
from s5hazard.psha.engine import Engine, Kernel

# Takes a block's site numbers and their rates [site, measure, level]. Threads call it at once.
Store: TypeAlias = Callable[[IntArray, Float32Array], None]

_SITES_PER_BLOCK = 256
_STRIP_DEG = 0.75


def run_blocks(
    engine: Engine,
    lon: FloatArray,
    lat: FloatArray,
    vs30: FloatArray,
    store: Store,
    progress: Progress = no_progress,
) -> FloatArray:
    """Pass every site's rates to `store`, NaN outside the model. Return the gaps to the sources."""
    gaps_km = np.empty(len(lon))

    def run(kernel: Kernel, sites: IntArray) -> int:
        weights, gaps_km[sites] = engine.weights(lon[sites], lat[sites])
        rates = kernel.rates(weights)
        rates[gaps_km[sites] > engine.model.covered_km] = np.nan
        store(sites, rates)
        return len(sites)

    # Neighbours need the same few cells, which keeps each block's product small.
    order = np.lexsort((lon, np.floor(lat / _STRIP_DEG)))
    done = 0
    progress("Hazard", done, len(lon))
    pool = ThreadPoolExecutor(core_count())
    try:
        with threadpool_limits(1, user_api="blas"):  # each thread multiplies on its own core
            for ground in _equivalent_grounds(engine, vs30):
                sites = order[ground[order]]
                kernel = engine.new_kernel(float(vs30[sites[0]]))
                blocks = np.split(sites, range(_SITES_PER_BLOCK, len(sites), _SITES_PER_BLOCK))
                for count in pool.map(run, [kernel] * len(blocks), blocks):
                    done += count
                    progress("Hazard", done, len(lon))
    finally:
        pool.shutdown(cancel_futures=True)
    return gaps_km


def _equivalent_grounds(engine: Engine, vs30: FloatArray) -> Iterator[BoolArray]:
    """Masks of the sites that no law tells apart by their ground."""
    seen_by_laws = np.array([law.form.equivalent_vs30(vs30) for law, _ in engine.model.laws])
    kinds, kind = np.unique(seen_by_laws, axis=1, return_inverse=True)
    return (kind.ravel() == each for each in range(kinds.shape[1]))
