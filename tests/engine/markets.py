"""Small random auctions with few prices and sizes, so that ties and boundaries are the rule."""

from hypothesis import strategies as st

from exitbid_engine.gb.auction import Amendments, Auction
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.gb.checks import applies, highest_price
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus

CAP_PENCE = 12
_SIZES_KW = st.sampled_from([1, 2, 2, 5, 9])


@st.composite
def crowded_markets(draw):
    """An auction, its CMUs and valid bids. A switch can lose, keep or gain capacity."""
    cmus = [draw(_cmus(f"C{number}")) for number in range(draw(st.integers(1, 12)))]
    target_kw = draw(st.integers(1, sum(cmu.capacity_kw for cmu in cmus) + 1))
    auction = Auction(
        "Small",
        price_cap_pence=CAP_PENCE,
        net_cone_pence=draw(st.integers(1, CAP_PENCE - 1)),
        price_taker_threshold_pence=6,
        decrement_pence=draw(st.sampled_from([3, 4, 5, 12])),
        target_kw=target_kw,
        volume_at_cap_kw=max(0, target_kw - draw(st.integers(0, 6))),
        volume_at_zero_kw=target_kw + draw(st.integers(0, 6)),
        excess_rounding_kw=draw(st.sampled_from([1, 4, 5])),
        net_welfare=draw(st.sampled_from([True, True, False])),
        amendments=draw(st.sampled_from(Amendments)),
        longest_term_years=draw(st.sampled_from([None, None, None, 1])),
    )
    return auction, cmus, {cmu.cmu_id: draw(_bids(auction, cmu)) for cmu in cmus}


@st.composite
def _cmus(draw, cmu_id):
    capacity_kw, lottery = draw(_SIZES_KW), draw(st.none() | st.integers(0, 2))
    kind = draw(st.sampled_from([Kind.EXISTING, Kind.NEW_BUILD, Kind.REFURBISHING]))
    if kind is Kind.EXISTING:
        return Cmu(cmu_id, capacity_kw, price_maker=draw(st.booleans()), lottery=lottery)
    years = draw(st.sampled_from([3, 15]))
    if kind is Kind.NEW_BUILD:
        return Cmu(cmu_id, capacity_kw, kind, True, years, lottery=lottery)
    status = draw(st.sampled_from(PreRefurbStatus))
    return Cmu(cmu_id, capacity_kw, kind, True, years, draw(_SIZES_KW), status, lottery=lottery)


@st.composite
def _bids(draw, auction, cmu):
    bid = Bid()
    for field in PriceField:
        if applies(auction, cmu, field):
            prices = [*range(highest_price(auction, cmu, field), -1, -1), 5, 5, 6, 6, None]
            bid = bid.with_price(field, draw(st.sampled_from(prices)))
    return bid
