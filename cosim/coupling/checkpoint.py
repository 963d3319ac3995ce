"""The loop's state on disk, so that an interrupted run can go on."""

import pickle
from pathlib import Path
from typing import Any

from cosim.coupling.state import State
from cosim.errors import InputError, name_some
from cosim.files import replacing

# A pickle can name any function to call, and result folders get passed around.
_ALLOWED = {
    "cosim.bids": {"Clearing", "Cut"},
    "cosim.horizon": {"Horizon", "HorizonClearing"},
    "cosim.coupling.state": {"Cleared", "Round", "State"},
    "cosim.hydrogen.model.problem": {"Plan"},
    "numpy": {"dtype", "ndarray"},
    "numpy._core.multiarray": {"_reconstruct", "scalar"},
}


class _DataUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if name not in _ALLOWED.get(module, ()):
            raise pickle.UnpicklingError(f"it holds a {module}.{name}")
        return super().find_class(module, name)


def save_checkpoint(path: Path, state: State[Any], input_hashes: dict[str, str]) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(pickle.dumps((input_hashes, state), protocol=4))


def load_checkpoint(path: Path, input_hashes: dict[str, str]) -> State[Any]:
    """The saved state, provided that it was made from the same inputs."""
    try:
        with path.open("rb") as saved:
            saved_hashes, state = _DataUnpickler(saved).load()
    except (pickle.UnpicklingError, EOFError, ValueError, TypeError) as error:
        raise InputError(f"{path} is not a usable checkpoint: {error}.") from error
    if not isinstance(state, State):
        raise InputError(f"{path} is not a checkpoint of a run.")
    require_same_inputs(saved_hashes, input_hashes, path.parent)
    return state


def require_same_inputs(saved: dict[str, str], now: dict[str, str], folder: Path) -> None:
    changed = sorted(name for name in saved | now if saved.get(name) != now.get(name))
    if changed:
        raise InputError(
            f"Cannot resume {folder}: these inputs have changed since it began: "
            f"{name_some(changed)}. Restore them, or start a new run with another --out."
        )
