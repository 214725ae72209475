"""The public Python surface: read, check and clear a GB auction. All other names may change."""

from exitbid.files.auctions import load_auction
from exitbid.files.bids import checked_bids
from exitbid.files.cmus import read_cmus
from exitbid.files.errors import FileError
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.checks import check_bid
from exitbid_engine.gb.clearing import clear
from exitbid_engine.problems import Refusal

__all__ = [
    "Bid",
    "FileError",
    "Refusal",
    "check_bid",
    "checked_bids",
    "clear",
    "load_auction",
    "read_cmus",
]
