"""How hydrogen should get from where it is made to where it is used."""

from cosim.studies.pathways.study import pathways

__all__ = ["pathways"]
