"""The transitions that Chao and others (2021) found, against those found in the store's births."""

from collections.abc import Iterator

from figures import Figure

from prospects.srb.estimation import STRONG_EVIDENCE
from prospects.workspace import Workspace
from validation import official

_AT_RISK = """
    from seeds.srb_at_risk_countries
    left join estimates.int_srb_transitions using (location_id)
    order by name
"""


def compare(workspace: Workspace) -> Iterator[Figure]:
    countries = official.query(workspace, _AT_RISK)
    known = countries[countries.has_published_transition]
    observed = known.dropna(subset="probability")
    absent = ", ".join(known.name.drop(observed.index)) or "none"
    name = f"sex ratio, known transitions with births by sex (lacking: {absent})"
    yield Figure(name, len(observed), 1, at_least=True)
    for country in observed.itertuples():
        name = (
            f"sex ratio, probability of a transition in {country.name} "
            f"({country.coverage:.0%} of years since 1980 covered)"
        )
        yield Figure(name, country.probability, STRONG_EVIDENCE, at_least=True)
    others = countries[~countries.has_published_transition].dropna(subset="probability")
    found = others.name[others.probability >= STRONG_EVIDENCE]
    name = f"sex ratio, transitions in {len(others)} other at-risk countries ({', '.join(found)})"
    yield Figure(name.removesuffix(" ()"), len(found), 0)
