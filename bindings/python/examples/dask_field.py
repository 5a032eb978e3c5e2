"""Inverts a field of moments that is spread over a Dask cluster.

Rows are independent, so each block goes to `invert_moments` as it is. This cluster is local, on loopback:
for your own, give `Client` the address of its scheduler.
"""

import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

import bincp


def invert(moments: da.Array) -> tuple[da.Array, da.Array, da.Array]:
    """The nodes, weights and ranks, lazily. The last axis of `moments` must be one chunk."""
    nodes, weights, ranks = da.apply_gufunc(
        bincp.invert_moments,
        "(len)->(room),(room),()",
        moments,
        output_dtypes=(np.float64, np.float64, np.int32),
        output_sizes={"room": (moments.shape[-1] + 1) // 2},
        mode="direct",
    )
    return nodes, weights, ranks


def main() -> None:
    # Lognormal sizes whose median grows along the field. Each worker makes its own blocks.
    mu = da.linspace(-1, 1, 400_000, chunks=50_000)[:, None]
    k = np.arange(6)
    moments = da.exp(k * mu + k**2 * 0.3**2 / 2)

    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster),
    ):
        nodes, weights, ranks = invert(moments)
        top = (weights * nodes**5).sum(axis=-1)
        full, error = da.compute((ranks == 3).sum(), abs(top / moments[:, 5] - 1).max())
    print(f"{full} cells have three nodes; the largest error in the top moment is {error:.1e}")


if __name__ == "__main__":
    main()
