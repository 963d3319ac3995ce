"""An independent recomputation of a finished run, from its written results alone.

Nothing here comes from the chain model or the loop, so that a fault in them is not made twice.
"""

from typing import Any

from cosim.results.audit.cost_parts import check_costs, check_mean_prices, check_proof
from cosim.results.audit.deliveries import check_deliveries
from cosim.results.audit.findings import Findings
from cosim.results.audit.gains import check_gains, savings_in_one_year
from cosim.results.audit.money import check_money
from cosim.results.audit.places import check_rules_of_places
from cosim.results.audit.plan import read_plan
from cosim.results.audit.plants import check_plants
from cosim.results.audit.record import check_scenario, check_status
from cosim.results.audit.rfnbo import check_renewable_rules
from cosim.results.audit.shape import check_shape
from cosim.results.stored import StoredResult


def audit(result: StoredResult, *, is_fresh: bool = False) -> dict[str, Any]:
    """Raise `AuditError` with every failure, unless the results hold up; give the checks made.

    A run passes `is_fresh` for what it has just written, to skip the slow checks for later edits.
    """
    if result.by_year:
        from cosim.results.audit.horizon import audit_horizon

        return audit_horizon(result, None if is_fresh else audit)
    findings, kind = Findings(), result.summary.get("kind")
    check_shape(result, findings)
    findings.raise_failures()  # no other check can be made on tables that do not fit together

    check_scenario(result, findings)
    if kind != "year":  # whose status and proof are those of its whole run
        check_status(result, findings)
    check_mean_prices(result, findings)
    costs_eur: dict[str, float] = {}
    if kind != "market":
        plan = read_plan(result)
        check_deliveries(plan, findings)
        check_rules_of_places(plan, findings)
        check_plants(plan, findings)
        check_renewable_rules(plan, findings)
        costs_eur = check_costs(plan, findings)
        check_money(plan, findings)
    if kind in ("run", "chain"):
        check_proof(result, findings)
    if kind != "chain":
        from cosim.results.audit.market import check_market  # PyPSA is slow to import

        costs_eur |= check_market(result, costs_eur, findings, is_fresh=is_fresh)
    findings.raise_failures()
    found: dict[str, Any] = {"checks": findings.checks, "recomputed": costs_eur}
    if kind == "run":  # only a plan that holds up can be compared with others
        found["gain_share_by_plant"] = check_gains(plan, findings)
        findings.raise_failures()
    if kind == "year":
        found["savings_by_plant"] = savings_in_one_year(plan)
    return found
