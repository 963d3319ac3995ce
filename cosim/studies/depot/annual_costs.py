"""The yearly cost of each component: equations 1 to 4 of Vincenti et al."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cosim.studies.depot.settings import DepotSettings, Technology
from cosim.technologies.finance import fixed_charge_rate


@dataclass(frozen=True)
class Costs:
    """EUR a year, for one technology."""

    settings: DepotSettings
    technology: Technology

    def pv(self, kw: float) -> float:
        pv = self.settings.pv
        return self._yearly(pv.invest_eur_per_kw * kw, pv.om_share)

    def electrolyser(self, kw: float) -> float:
        settings, unit = self.settings, self.settings.electrolyser
        invest_eur = unit.invest_eur_per_kw * kw
        years = np.arange(unit.stack_life_years, settings.life_years - 1e-9, unit.stack_life_years)
        stacks_eur = invest_eur * unit.stack_share * float(((1 + settings.wacc) ** -years).sum())
        return self._yearly(invest_eur, unit.om_share) + self._yearly(stacks_eur, 0)

    def conversion(self, electrolyser_kw: Any) -> Any:
        """The compressor or liquefier that takes an electrolyser's full output. Concave."""
        kg_per_h = electrolyser_kw / self.settings.electrolyser.kwh_per_kg
        if self.technology == "gh2":
            compressor = self.settings.gh2.compressor
            scale = (kg_per_h * self.conversion_kwh_per_kg) ** compressor.scale_exponent
            return self._yearly(compressor.invest_eur_at_1_kw * scale, compressor.om_share)
        liquefier = self.settings.lh2.liquefier
        invest_eur = liquefier.fixed_eur + liquefier.eur_per_t_day * kg_per_h * 24 / 1000
        return self._yearly(invest_eur, liquefier.om_share)

    def storage(self, kg: float) -> float:
        storage = self.settings.hydrogen(self.technology).storage
        return self._yearly(storage.invest_eur_per_kg * kg, storage.om_share)

    def station(self) -> float:
        station = self.settings.station(self.technology)
        construction = self._yearly(station.construction_eur, 0)
        return self._yearly(station.invest_eur, station.om_share) + construction

    @property
    def conversion_kwh_per_kg(self) -> float:
        if self.technology == "lh2":
            return self.settings.lh2.liquefier.kwh_per_kg
        compressor = self.settings.gh2.compressor
        if compressor.kwh_per_kg is not None:
            return compressor.kwh_per_kg
        return float(compressor.kwh_per_kg_to(compressor.outlet_bar))

    def _yearly(self, invest_eur: float, om_share: float) -> float:
        rate = fixed_charge_rate(self.settings.wacc, self.settings.life_years, om_share)
        return invest_eur * float(rate)
