"""What a coupled run can work out and check without its market. A helper process may do it."""

from cosim.data.packs.pack import Pack
from cosim.hydrogen.model.joint import check_joint_size
from cosim.hydrogen.model.problem import Layout, layout_of
from cosim.scenario.settings import Scenario


def checked_layout(pack: Pack, scenario: Scenario) -> Layout:
    layout = layout_of(pack, scenario)
    if scenario.coupling.method == "joint" and layout.has_choice_of_route:
        check_joint_size(len(layout.candidates), len(pack.times))
    return layout
