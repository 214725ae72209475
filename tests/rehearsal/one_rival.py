"""The sample company against one huge Price Taker, so that a result can be worked out on paper.

With no bids, 44,229.255 MW stay until round 7. If DUNE09 leaves at £72.50 and FENS04 at £52,
43,939.460 MW remain at £50, where 43,942.308 MW are wanted, and round 5 clears at its floor.
"""

from exitbid.files.cmus import CmuTable
from exitbid.rehearsal.sample_company import sample_cmus
from exitbid.rehearsal.scenario import Scenario
from tests.builders import taker


def scenario(mine=None, **more):
    mine = mine or sample_cmus()
    table = CmuTable((*mine, taker("RIVAL", 43_000, company="Rival", technology="Nuclear")))
    return Scenario(mine=mine, table=table, seed=1, **more)
