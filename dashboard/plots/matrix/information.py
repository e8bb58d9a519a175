"""The information matrix at a point, in the order and the coordinates that the visitor chose."""

from dashboard.notation import PLACES, SYMBOLS_IN, for_variables
from dashboard.plots.matrix.cells import heatmap
from dashboard.plots.matrix.entries import information_entries
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Picture
from dashboard.state.known import Names, check_some_unknown, known_words, names_at, places_of
from dashboard.state.point import Point
from esn2core import Block, InputError, canonical_dp, independence_partition
from esn2core.exploration.zeros import blocks_in, canonical_places
from esn2core.parameters import Coordinates


def information_picture(
    point: Point,
    appearance: Appearance,
    *,
    unit_diagonal: bool,
    canonical: bool,
    order: str,
    coordinates: Coordinates = "direct",
    known: Names = (),
    variables: int = 2,
) -> Picture:
    """The orders "esn" and "sn" are the paper's partitions, which take more parameters as known.

    For one variable, `point` is as `Point.shown` gives it. Its matrix contains the 4 × 4 one.
    """
    check_some_unknown(known, variables)
    dp = canonical_dp(point) if canonical else point
    order = "grouped" if canonical and order == "dp" else order
    names, remarks = list(SYMBOLS_IN[coordinates].values()), []
    places, tau_known = places_of(known).intersection(PLACES[variables]), False
    if canonical:
        rows = canonical_places(point, places)
        if mixed := places - rows.keys():
            words = known_words(names_at(mixed, coordinates), coordinates)
            remarks.append(f"Not faded: {words}, because these axes mix Y₁ and Y₂.")
        if any(place != row for place, row in rows.items()):
            remarks.append("These axes swap Y₁ and Y₂.")
        places = frozenset(rows.values())
    if order in ("esn", "sn") and variables == 1:
        remarks.append("That partition needs two variables.")
    elif order in ("esn", "sn"):
        tau_known = order == "sn"
        if partition := independence_partition(dp, tau_known=tau_known):
            places |= set(range(8)).difference(*(block.indices for block in partition))
        else:
            tau_known = False
            remarks.append(f"That partition needs {names[3]} = 0 and {names[5]} or {names[6]} = 0.")
    if len(places) == len(names):
        raise InputError("Every parameter of this partition is known.")
    blocks = blocks_in(dp, coordinates, names_at(places, "direct"))
    if variables == 1:
        blocks = tuple(block for block in map(_for_one_variable, blocks) if block.indices)
    if tau_known and point.tau:
        blocks = tuple(Block(b.name.replace("ESN", "SN only at τ = 0"), b.indices) for b in blocks)
    if len(blocks) == 1 and not places:
        blocks = ()
    if order == "grouped" and len(blocks) < 2 and not canonical:
        remarks.append(
            "Only canonical axes give blocks here." if variables == 2 else "No blocks here."
        )
    if places:
        words = known_words(names_at(places, coordinates), coordinates, variables)
        remarks.append(f"faded: {words.replace('κ', 'τ') if tau_known else words}")
    if coordinates != "direct" and not (point.alpha1 or point.alpha2):
        remarks.append(for_variables("limit as α₁ → 0", variables))
    entries = information_entries(
        dp,
        unit_diagonal=unit_diagonal,
        coordinates=coordinates,
        # Holding τ is not holding κ, and gives other entries.
        known=("tau",) if tau_known and coordinates == "cumulant" else (),
    )
    return heatmap(
        entries,
        appearance,
        "unit diagonal" if unit_diagonal else "information",
        limit=1.0 if unit_diagonal else None,
        blocks=list(map(_in_plain_words, blocks)),
        known=places,
        in_place=order == "dp",
        remarks=remarks,
        coordinates=coordinates,
        variables=variables,
    )


def _for_one_variable(block: Block) -> Block:
    names = {"univariate ESN": "estimated", "ESN": "estimated", "covariance": "variance"}
    indices = tuple(index for index in block.indices if index in PLACES[1])
    return Block(names.get(block.name, block.name), indices)


def _in_plain_words(block: Block) -> Block:
    """Rename a block of two independent components after what its parameters describe."""
    own, other = ("Y₁", "Y₂") if {0, 2, 5} & {*block.indices} else ("Y₂", "Y₁")
    names = {
        "univariate ESN": f"skewed {own}",
        "cross": f"mean of {own} given {other}",
        "normal scale": f"variance of {own}",
        "all parameters": "estimated",
    }
    if {*block.indices} <= {0, 1} or {*block.indices} <= {5, 6}:
        names["location and shape"] = "location" if block.indices[0] < 2 else "shape"
    if block.indices in ((3,), (7,)):  # alone, these belong to neither component
        names |= {"univariate ESN": "selection", "cross": "covariance"}
    return Block(names.get(block.name, block.name), block.indices)
