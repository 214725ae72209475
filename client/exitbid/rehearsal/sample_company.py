"""An invented company that has every kind of CMU, for a rehearsal with no files."""

from dataclasses import replace

from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus

SAMPLE_COMPANY = "Example Power Ltd"

_BATTERY = "Storage (Duration 2h)"
_CCGT = "Combined Cycle Gas Turbine (CCGT)"
_CHP = "Combined Heat and Power (CHP)"
_OCGT = "Open Cycle Gas Turbine (OCGT)"


def sample_cmus() -> tuple[Cmu, ...]:
    glen = Cmu("GLEN03", 180_000, Kind.REFURBISHING, True, 15, 150_000, PreRefurbStatus.TAKER)
    described = (
        (Cmu("HARB01", 412_500), "Harbour CCGT", _CCGT),
        (Cmu("MOOR02", 15_390, Kind.NEW_BUILD, True, 15), "Moorside battery", _BATTERY),
        (glen, "Glen hydro", "Hydro"),
        (Cmu("FENS04", 282_100, Kind.NEW_BUILD, True, 15), "Fens OCGT", _OCGT),
        (Cmu("QUAY05", 61_370), "Quay CHP", _CHP),
        (Cmu("FLEX06", 39_510, Kind.DSR, True), "Flex pool", "DSR"),
        (Cmu("WEIR07", 9_120), "Weir hydro", "Hydro"),
        (Cmu("KILN08", 71_570), "Kiln engines", "Reciprocating engines"),
        (Cmu("DUNE09", 7_695, Kind.NEW_BUILD, True, 15), "Dune battery", _BATTERY),
        (Cmu("LINK10", 150_000, Kind.INTERCONNECTOR), "Strait link", "Interconnector"),
    )
    return tuple(
        replace(cmu, company=SAMPLE_COMPANY, name=name, technology=technology)
        for cmu, name, technology in described
    )
