"""What a coupled run can work out and check without its market. A helper process may do it."""

from collections.abc import Callable
from dataclasses import dataclass

from cosim.data.packs.pack import Pack
from cosim.hydrogen.demand.consumers import HydrogenDemand
from cosim.hydrogen.model.joint import check_joint_size
from cosim.hydrogen.model.master import KeptMaster, first_master, keep_master
from cosim.hydrogen.model.problem import Layout, Problem, build_problem, layout_of
from cosim.hydrogen.policies.rfnbo import GridFacts
from cosim.scenario.settings import Scenario


@dataclass(frozen=True, eq=False)
class PreparedChain:
    scenario: Scenario
    layout: Layout
    model: tuple[Problem, KeptMaster] | None
    """None under the rules for renewable hydrogen, which depend on the market."""

    def problem(self, pack: Pack, facts: Callable[[], GridFacts]) -> Problem:
        if self.model is None:
            return build_problem(self.layout, pack, self.scenario, facts())
        problem, master = self.model
        keep_master(problem, master)
        return problem


def prepare_chain(
    pack: Pack, scenario: Scenario, demand: HydrogenDemand | None = None
) -> PreparedChain:
    layout = layout_of(pack, scenario, demand)
    if scenario.coupling.method == "joint" and layout.has_choice_of_route:
        check_joint_size(len(layout.candidates), len(pack.times))
    if scenario.hydrogen.renewable.rule != "none":
        return PreparedChain(scenario, layout, None)
    problem = build_problem(layout, pack, scenario, None)
    return PreparedChain(scenario, layout, (problem, first_master(problem)))
