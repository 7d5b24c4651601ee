"""Letting the wires of other coils pass between a finished coil's turns."""

from dataclasses import replace

from streamcoil.geometry.apart import distance_between
from streamcoil.geometry.company import APART, Company
from streamcoil.model.wire import Wire
from streamcoil.stages.pipeline import Draft
from streamcoil.stages.realising import retuned
from streamcoil.winding.pieces import tracks_of, with_tracks
from streamcoil.winding.relaxation import relaxed


def is_pierced(wire: Wire, company: Company) -> bool:
    """Whether any of the others' wires comes too near this one."""
    if not company.wires:
        return False
    touching = (wire.diameter + company.diameter) / 2
    distance, _ = distance_between([wire.points], list(company.wires))
    return distance < APART * touching


def made_way(draft: Draft, company: Company) -> Draft:
    """The draft with its turns moved aside where they must be, and tuned again."""
    made = draft.made
    if made.wire.is_layered or not is_pierced(made.wire, company):
        return draft

    rules = draft.plan.rules
    rules = replace(rules, layout=rules.layout.among(company))
    plan = replace(draft.plan, rules=rules)
    pieces = with_tracks(made.pieces, relaxed(tracks_of(made.pieces), rules))
    again = retuned(made, pieces, plan, draft.wanted, draft.spec.winding)
    return replace(draft, plan=plan, made=again)
