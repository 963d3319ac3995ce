"""A solved network on disk."""

from pathlib import Path

import pypsa

import cosim.market.components  # noqa: F401  (sets PyPSA's options)

_EMPTY: list[pypsa.Network] = []


def write_network(network: pypsa.Network, path: Path) -> None:
    # Hourly values repeat whole, so shuffling their bytes makes the file larger.
    network.export_to_netcdf(path, compression={"zlib": True, "complevel": 1, "shuffle": False})


def prepare_to_read() -> None:
    """An empty network is slow to make, so the next `read_network` may find one waiting."""
    if not _EMPTY:
        _EMPTY.append(pypsa.Network())


def read_network(path: Path) -> pypsa.Network:
    try:
        network = _EMPTY.pop()
    except IndexError:
        network = pypsa.Network()
    # PyPSA would ask the internet whether it has a newer release.
    with pypsa.option_context("general.allow_network_requests", False):
        network.import_from_netcdf(path)
    return network
