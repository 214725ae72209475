"""Where the sample files are. Their companies and figures are invented."""

from exitbid_resources import FOLDER

SAMPLES = FOLDER / "samples"
SAMPLE_AUCTION = SAMPLES / "auction.toml"
SAMPLE_CMUS = SAMPLES / "cmus.csv"
SAMPLE_BIDS = SAMPLES / "bids.csv"
