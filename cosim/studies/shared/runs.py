"""A finished run, as the start of a study."""

from pathlib import Path

from cosim.data.packs.folders import find_pack
from cosim.errors import InputError
from cosim.results.stored import StoredResult


def open_run(
    run: str | Path | StoredResult, study: str, *, takes_years: bool = False
) -> StoredResult:
    stored = run if isinstance(run, StoredResult) else StoredResult.read(Path(run))
    where = stored.folder or "This run"
    if stored.summary["kind"] == "year":
        raise InputError(f"{where} is one year of a plan for several. {study} needs a whole run.")
    if stored.by_year and not takes_years:
        raise InputError(f"{where} has weather years or periods. {study} needs a run of one year.")
    return stored


def own_network(run: StoredResult) -> str:
    if "pack" in run.summary["input_hashes"]:
        raise InputError(
            f"The run was made from a pack in memory ('{run.summary['pack']}'), as a sweep's runs "
            "are, and knows no folder for it. Give --network."
        )
    try:
        find_pack(run.scenario.network)
    except InputError:
        raise InputError(
            f"The run's pack is no longer at {run.scenario.network}. Give --network."
        ) from None
    return run.scenario.network
