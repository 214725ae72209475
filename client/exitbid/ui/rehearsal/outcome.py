"""Tells a company's auction how its rehearsal ended, for Home to show."""

from collections.abc import Collection
from functools import partial

from exitbid.bidding.position import Position
from exitbid.common.runner import Lane, run_quietly
from exitbid.company.model import Rehearsed
from exitbid.company.work import note_rehearsed
from exitbid.ui.shell import Shell
from exitbid_host import clocks


def note_outcome(shell: Shell, position: Position, auction_key: str) -> None:
    """Looking again at one that had already ended changes nothing."""
    is_noted = position.view.result is not None

    def changed(_: Collection[str] | None) -> None:
        nonlocal is_noted
        if not is_noted and shell.vault and (result := position.view.result):
            is_noted = True
            price_pence = result.clearing.price_pence if result.clearing else None
            ended = Rehearsed(price_pence, len(result.awards), len(position.cmus), clocks.wall_ms())
            note = partial(note_rehearsed, shell.vault, auction_key, ended)
            run_quietly(shell.worker, Lane.STORAGE, note)

    position.changed.add(changed)
