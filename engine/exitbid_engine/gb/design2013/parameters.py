"""The parameters that the 2013 design's formulas set, those it withholds, and those it refuses."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from exitbid_engine.amounts import megawatts, pounds, quoted, round_half_up
from exitbid_engine.gb.auction import Auction, auction_problems
from exitbid_engine.gb.cmus import Cmu, cmu_problems
from exitbid_engine.gb.design2013_options import LABEL, Design2013Options, Zone
from exitbid_engine.problems import Problem

MOST_ZONES = 20
_SHARE_OF_NET_CONE = Fraction(50, 100)
_SHARE_OF_NEW_ENTRY = Fraction(70, 100)
_YEAR_AHEAD_SLOPE = Fraction(5, 100)
_PREFIX = f"{LABEL}: "


def options(auction: Auction) -> Design2013Options:
    return auction.proposal or Design2013Options()


def own_name(auction: Auction) -> str:
    return auction.name.removeprefix(_PREFIX)


def completed(auction: Auction) -> Auction:
    """With what the formulas give. The label goes in the name, so it is wherever the name is."""
    design = options(auction)
    auction = replace(auction, name=_PREFIX + own_name(auction))
    if design.threshold_formula:
        auction = replace(auction, price_taker_threshold_pence=_threshold_pence(auction))
    if design.year_ahead:
        auction = replace(with_target(auction, auction.target_kw), longest_term_years=1)
    return auction


def with_target(auction: Auction, target_kw: int) -> Auction:
    """A curve of the same form, around another target."""
    below_kw = auction.target_kw - auction.volume_at_cap_kw
    above_kw = auction.volume_at_zero_kw - auction.target_kw
    if options(auction).year_ahead:
        below_kw = above_kw = round_half_up(target_kw * _YEAR_AHEAD_SLOPE)
    return replace(
        auction,
        target_kw=target_kw,
        volume_at_cap_kw=target_kw - below_kw,
        volume_at_zero_kw=target_kw + above_kw,
    )


def published(auction: Auction) -> Auction:
    """As bidders may know it: a hidden curve gives way to the one in the middle of its range."""
    range_kw = options(auction).target_range_kw
    return with_target(auction, sum(range_kw) // 2) if range_kw else auction


def outer_curves(auction: Auction) -> tuple[Auction, Auction]:
    """The least and the most that demand can be, for all that bidders know."""
    least_kw, most_kw = options(auction).target_range_kw or (auction.target_kw,) * 2
    return with_target(auction, least_kw), with_target(auction, most_kw)


def parameter_problems(auction: Auction) -> list[Problem]:
    """Each with its key in an auction file."""
    design = options(auction)
    broken = [(key, text) for key, holds, text in _option_rules(auction) if not holds]
    broken += [("zones", text) for text in _zone_faults(design)]
    problems = [Problem("bad-parameter", text, field=key) for key, text in broken]
    return problems + auction_problems(auction)


def entry_problems(auction: Auction, cmus: Sequence[Cmu]) -> list[Problem]:
    problems = parameter_problems(auction) + [each for cmu in cmus for each in cmu_problems(cmu)]
    return problems + zoning_problems(auction, cmus)


def zoning_problems(auction: Auction, cmus: Sequence[Cmu]) -> list[Problem]:
    """An auction with no zones takes no notice of a CMU's."""
    design, problems = options(auction), []
    most_kw: Counter[str] = Counter()
    zoned = [(cmu, design.zones_around(cmu.zone)) for cmu in cmus if cmu.zone and design.zones]
    for cmu, around in zoned:
        most_kw.update({z.name: max(cmu.capacity_kw, cmu.pre_refurb_kw or 0) for z in around})
    for cmu, around in zoned:
        grows = cmu.can_switch and (cmu.pre_refurb_kw or 0) > cmu.capacity_kw
        if not around:
            names = ", ".join(zone.name for zone in design.zones)
            text = f"{cmu.cmu_id} is in an unknown zone, {quoted(cmu.zone or '')}. Use {names}."
            problems.append(Problem("unknown-zone", text, cmu.cmu_id, "zone"))
        elif grows and any(most_kw[zone.name] > zone.limit_kw for zone in around):
            text = (
                f"A switch would make {cmu.cmu_id} larger, and could take its zone over the limit. "
                "Give it a pre-refurbishment capacity no larger than its capacity."
            )
            problems.append(Problem("bad-cmu", text, cmu.cmu_id, "pre_refurb_mw"))
    return problems


def _threshold_pence(auction: Auction) -> int:
    """48, rounded down to the penny."""
    design, shares = options(auction), [auction.net_cone_pence * _SHARE_OF_NET_CONE]
    if design.last_new_entry_pence is not None:
        inflation = 1 + Fraction(design.inflation_basis_points, 10_000)
        shares.append(design.last_new_entry_pence * inflation * _SHARE_OF_NEW_ENTRY)
    return int(min(shares))


def _option_rules(auction: Auction) -> Iterator[tuple[str, bool, str]]:
    design, whole = options(auction), completed(auction)
    yield "name", auction.name == whole.name, f"A proposal's name starts “{_PREFIX}”."
    yield "name", bool(own_name(auction).strip()), "The auction needs a name."
    for key, attribute, written in (
        ("price_taker_threshold", "price_taker_threshold_pence", pounds),
        ("volume_at_cap_mw", "volume_at_cap_kw", megawatts),
        ("volume_at_zero_mw", "volume_at_zero_kw", megawatts),
        ("longest_term_years", "longest_term_years", str),
    ):
        given, due = getattr(auction, attribute), getattr(whole, attribute)
        yield key, given == due, f"The proposal makes this {written(due)}. Delete the line."
    has_price = design.last_new_entry_pence is not None
    text = "It counts only with threshold_formula = true."
    yield "last_new_entry_price", design.threshold_formula or not has_price, text
    text = "It counts only with a last_new_entry_price."
    yield "inflation_percent", has_price or not design.inflation_basis_points, text
    if design.year_ahead:
        text = "A year-ahead auction has no long terms to choose from."
        yield "term_each_round", not design.term_each_round, text
        text = "A year-ahead auction has no minimum supply."
        yield "postpone_if_short_by_mw", design.postpone_short_by_kw is None, text
    if design.target_range_kw:
        least_kw, most_kw = design.target_range_kw
        text = "Give the lowest target and then a higher one, with target_mw between them."
        holds = least_kw <= auction.target_kw <= most_kw and least_kw < most_kw
        yield "target_range_mw", holds, text
        text = "At the lowest target, the curve must not fall below 0 MW."
        yield "target_range_mw", with_target(auction, least_kw).volume_at_cap_kw >= 0, text


def _zone_faults(design: Design2013Options) -> Iterator[str]:
    if len(design.zones) > MOST_ZONES:
        yield f"An auction can have at most {MOST_ZONES} zones."
        return
    counts = Counter(zone.name.casefold() for zone in design.zones)
    yield from (f"Two zones are named {quoted(name)}." for name, n in counts.items() if n > 1)
    for zone in design.zones:
        if fault := _zone_fault(design, zone):
            yield fault


def _zone_fault(design: Design2013Options, zone: Zone) -> str | None:
    name, around = quoted(zone.name), design.zones_around(zone.within)
    if not zone.name.strip():
        return "A zone needs a name."
    if zone.limit_kw <= 0:
        return f"The limit of {name} must be above 0 MW."
    if zone.within is not None and not around:
        return f"{name} is within {quoted(zone.within)}, which is not a zone."
    return (
        f"{name} is nested in a circle. No zone can be within itself." if zone in around else None
    )
