"""The order in which a result may be published, made final, cancelled or annulled."""

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.journal.events import Declared
from exitbid_host.protocol.messages import Standing
from exitbid_host.protocol.texts import require_text
from exitbid_host.state import HostState

_RULES = {
    Standing.PROVISIONAL: "Provisional results are published once, after the last round.",
    Standing.FINAL: "Only provisional results can be made final.",
    Standing.CANCELLED: "An auction can be cancelled only before it ends. After that, annul it.",
    Standing.ANNULLED: "Only a result that is not final can be annulled. Before it, cancel.",
}


def next_standings(host_state: HostState) -> tuple[Standing, ...]:
    if host_state.declared is not None:
        is_provisional = host_state.declared.standing is Standing.PROVISIONAL
        return (Standing.FINAL, Standing.ANNULLED) if is_provisional else ()
    if host_state.state.result is None:
        return (Standing.CANCELLED,)
    return (Standing.PROVISIONAL, Standing.ANNULLED)


def declare(host_state: HostState, standing: Standing, reason: str) -> Declared:
    if standing not in next_standings(host_state):
        raise Refusal(Problem("out-of-order", _RULES[standing]))
    if reason or standing in (Standing.CANCELLED, Standing.ANNULLED):
        require_text(reason, "The reason")
    return Declared(standing, reason)
