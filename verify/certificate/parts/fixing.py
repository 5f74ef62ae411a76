"""Pricing the letters under new duals, for reduced-cost fixing."""

from verify.certificate.parts.basics import Alarm, raise_if_timed_out
from verify.certificate.parts.buffers import (
    LIMB_BITS,
    Buffer,
    Workspace,
    lowest_bit,
    overflow_checked,
    sum_over_bits,
)
from verify.certificate.parts.duals import Duals
from verify.certificate.parts.enumeration import SERVED, TRUE_COST, LettersByType, Paths, write_full_states
from verify.certificate.parts.graph import COST
from verify.certificate.parts.packed_rows import PackedCuts, PackedSets, pack_cuts, pack_sets
from verify.certificate.parts.rival import Rival


def reprice_letters(
    workspace: Workspace, rival: Rival, letters: LettersByType, duals: Duals, watched_duals: list[int]
) -> int:
    """Overwrite each letter's COST with its reduced cost under these duals, and return the least.

    There is at least one letter, and none costs more than the rival's cost limit. `watched_duals` has a dual
    for each watched set, in the order in which the letters count their entries. A letter has no entries into
    a set that is watched for another type.
    """
    loops = workspace.loops
    n = rival.problem.n
    # A watched row tallies a letter's entries, and a rank-1 cut its numerators. Every other row tallies 1
    # if the letter touches its set.
    touched_rows = [(row, dual) for row, dual in duals.rows if not row.watched and not row.is_rank_1]
    loops.check_overflow(
        duals.scale * (rival.cost_limit + 1),
        2 * sum(map(abs, duals.node_terms)),
        2 * n * sum(watched_duals),
    )
    cuts = pack_cuts(workspace, n, duals.rows, edges=[])
    least_costs: list[int] = [
        loops.write_letter_costs(
            letters[vehicle_type],
            duals.scale,
            loops.to_buffer(duals.node_terms),
            loops.to_buffer(watched_duals),
            sets,
            cuts,
            loops.zeros(sets.limbs),
            loops.zeros(cuts.limbs),
            workspace.alarm,
        )
        for vehicle_type, sets in pack_sets(workspace, n, touched_rows, letters).items()
    ]
    return min(least_costs)


def write_letter_costs(
    letters: Paths,
    scale: int,
    node_terms: Buffer,
    watched_duals: Buffer,
    sets: PackedSets,
    cuts: PackedCuts,
    touched: Buffer,
    states: Buffer,
    alarm: Alarm,
) -> int:
    """Loop: write each letter's reduced cost, as `Duals` defines it, and return the least.

    `touched` is scratch space for a vector of the sets, and `states` for one of the cuts.
    """
    records = letters.records
    set_limbs = range(sets.limbs)
    least_cost = 0
    for letter in range(0, len(records), letters.width):
        raise_if_timed_out(alarm)
        for k in set_limbs:
            touched[k] = 0
        earned = node_terms[0]  # the duals that the letter collects, starting with the depot's
        for limb in range(letters.limbs):
            served = records[letter + SERVED + limb]
            while served:
                i = limb * LIMB_BITS + lowest_bit(served)
                earned += node_terms[i]
                for k in set_limbs:
                    touched[k] |= sets.membership[i * sets.limbs + k]
                served &= served - 1
        for k in set_limbs:
            earned += sum_over_bits(sets.charges, k * LIMB_BITS, touched[k])
        for k in range(len(watched_duals)):
            earned += watched_duals[k] * records[letter + letters.entries_column + k]

        paid_to_cuts = write_full_states(cuts, letters, letter, states)
        cost = overflow_checked(scale * records[letter + TRUE_COST] - 2 * earned + paid_to_cuts)
        records[letter + COST] = cost
        if letter == 0 or cost < least_cost:
            least_cost = cost
    return least_cost
