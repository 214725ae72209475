"""Sorts the register's many technology names into the few groups that the rivals' model knows."""

import re
from enum import StrEnum
from functools import lru_cache

from exitbid_engine.gb.cmus import Cmu, Kind


class Technology(StrEnum):
    """A group of technologies that the model of rivals treats alike."""

    CCGT = "CCGT"
    PEAKERS = "OCGT and engines"
    CHP = "CHP"
    NUCLEAR = "Nuclear"
    BATTERIES = "Storage under 8 hours"
    HYDRO = "Hydro and long storage"
    BIOMASS = "Biomass and waste"
    WIND_AND_SOLAR = "Wind and solar"
    DSR = "DSR"
    INTERCONNECTOR = "Interconnectors"
    OTHER = "Other"


# The first match counts: a CMU can list several technologies.
_PATTERNS = {
    Technology.DSR: r"\bdsr\b|demand.side",
    Technology.INTERCONNECTOR: r"interconnector",
    Technology.CCGT: r"ccgt|combined cycle",
    Technology.CHP: r"\bchp\b|combined heat",
    Technology.PEAKERS: r"ocgt|open cycle|reciprocating|engine|diesel",
    Technology.NUCLEAR: r"nuclear",
    Technology.HYDRO: r"hydro(?!gen)|pumped|duration (?:[89]|1[0-9])(?:\.[0-9])? ?h",
    Technology.BATTERIES: r"storage|batter|\bbess\b",
    Technology.BIOMASS: r"biomass|waste|\befw\b",
    Technology.WIND_AND_SOLAR: r"wind|solar|photovoltaic",
}


def technology_of(cmu: Cmu) -> Technology:
    if cmu.kind is Kind.DSR:
        return Technology.DSR
    if cmu.kind is Kind.INTERCONNECTOR:
        return Technology.INTERCONNECTOR
    return _named(cmu.technology)


@lru_cache(maxsize=1024)
def _named(text: str) -> Technology:
    matches = (group for group, words in _PATTERNS.items() if re.search(words, text, re.IGNORECASE))
    return next(matches, Technology.OTHER)
