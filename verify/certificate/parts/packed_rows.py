"""Rows and their duals as bit vectors, so that a loop handles many rows in one operation."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from verify.certificate.parts.basics import Alarm, raise_if_timed_out
from verify.certificate.parts.buffers import LIMB_BITS, Buffer, Workspace, lowest_bit, sum_over_bits
from verify.certificate.parts.network import Edge
from verify.certificate.parts.rows import PricedRows

# ---- Rows that count the visits to a set


class PackedSets(NamedTuple):
    """The sets of some rows, and what they charge the routes of one vehicle type.

    Attributes:
        limbs: The length of a vector that has a bit for each row.
        membership: Such a vector for each node in turn. Bit k says that the node is in the set of row k.
        charges: For each row, its dual times its factor, or 0 if the row does not count this vehicle type.
    """

    limbs: int
    membership: Buffer
    charges: Buffer


def pack_sets(workspace: Workspace, n: int, rows: PricedRows, types: Iterable[int]) -> dict[int, PackedSets]:
    """The rows' sets, for each of these vehicle types."""
    workspace.raise_if_over_limits(n * len(rows))
    workspace.loops.check_overflow(2 * sum(abs(dual * row.factor) for row, dual in rows))
    membership = [0] * n
    for index, (row, _) in enumerate(rows):
        raise_if_timed_out(workspace.alarm)
        bit = 1 << index
        for i in row.inside:
            membership[i] |= bit
    limbs = workspace.limbs_for(len(rows))
    packed = workspace.pack_vectors(membership, len(rows))

    by_type = {}
    for vehicle_type in types:
        charges = [dual * row.factor if row.counts_routes_of(vehicle_type) else 0 for row, dual in rows]
        by_type[vehicle_type] = PackedSets(limbs, packed, workspace.loops.to_buffer(charges))
    return by_type


def crossing_charges(workspace: Workspace, n: int, sets: PackedSets, edges: list[Edge]) -> list[int]:
    """For each edge, the sum of the charges of the sets that hold exactly one of its ends."""
    loops = workspace.loops
    ends = loops.to_buffer(chain.from_iterable(edges))
    by_edge = loops.zeros(len(edges))
    loops.fill_crossing_charges(sets, ends, loops.zeros(n), by_edge, workspace.alarm)
    charges: list[int] = loops.to_list(by_edge)
    return charges


def fill_crossing_charges(
    sets: PackedSets, ends: Buffer, by_node: Buffer, by_edge: Buffer, alarm: Alarm
) -> None:
    """Loop: write to `by_edge` what `crossing_charges` returns.

    An edge is charged for all sets of each of its ends. A set that holds both ends is not crossed, so its
    charge is then taken off twice. This is quick because few sets hold both.

    `ends` has the two nodes of each edge in turn. `by_node` is scratch space, and starts as zeros.
    """
    limbs = sets.limbs
    membership = sets.membership
    charges = sets.charges
    for i in range(len(by_node)):
        for limb in range(limbs):
            by_node[i] += sum_over_bits(charges, limb * LIMB_BITS, membership[i * limbs + limb])

    for edge in range(len(by_edge)):
        if edge % 1024 == 0:
            raise_if_timed_out(alarm)
        i = ends[2 * edge]
        j = ends[2 * edge + 1]
        shared = 0
        for limb in range(limbs):
            hold_both = membership[i * limbs + limb] & membership[j * limbs + limb]
            if hold_both:
                shared += sum_over_bits(charges, limb * LIMB_BITS, hold_both)
        by_edge[edge] = by_node[i] + by_node[j] - 2 * shared


# ---- Rank-1 cuts


class PackedCuts(NamedTuple):
    """The rank-1 cuts that have a dual.

    A path has a *state* in each cut: the sum of its numerators so far, modulo the denominator. Each time
    that the sum reaches the denominator, the path tallies 1 and pays the cut's price.

    A path's states lie side by side in one bit vector. Each has a *field* of bits, with one spare *guard*
    bit above it, so that one addition adds to all states at once. For the denominator 5, say:

        guard | field
            0 | 011      the state 3
            0 | 110      after adding the numerator 3, it is 6
            1 | 001      adding the bias, 8 - 5, sets the guard bit: so 6 has reached the denominator

    Attributes:
        limbs: The length of a vector of states, or 0 if there are no cuts.
        numerators: A vector for each node in turn, with its numerator in each field.
        remembered: A vector for each edge in turn, with ones in the fields of the cuts that remember it.
        bias: A vector with each field's bias, which is 2 ** (the field's bits) less the denominator.
        guards: A vector with all guard bits set.
        price: By the index of a guard bit: what a tally of that cut adds to a reduced cost.
        denominator: By the index of a guard bit: the cut's denominator, shifted into its field.
    """

    limbs: int
    numerators: Buffer
    remembered: Buffer
    bias: Buffer
    guards: Buffer
    price: Buffer
    denominator: Buffer


def pack_cuts(workspace: Workspace, n: int, rows: PricedRows, edges: list[Edge]) -> PackedCuts:
    """Pack the rank-1 cuts among the rows, with what they remember on each of these edges."""
    loops = workspace.loops
    limb_bits = loops.LIMB_BITS
    cuts = [(row, dual) for row, dual in rows if row.is_rank_1]
    # The greatest duals go in the first limbs. Dominance and joins can then often stop after those.
    cuts.sort(key=lambda cut: cut[1], reverse=True)
    workspace.raise_if_over_limits((n + len(edges) // 8) * len(cuts))
    loops.check_overflow(sum(2 * dual * max(1, len(row.inside)) for row, dual in cuts))

    numerators = [0] * n
    by_node = [0] * n
    by_edge: dict[Edge, int] = {}
    bias = 0
    guards = 0
    prices = {}
    denominators = {}
    next_bit = 0
    for row, dual in cuts:
        raise_if_timed_out(workspace.alarm)
        field_bits = (row.denominator - 1).bit_length()
        left_in_limb = limb_bits - next_bit % limb_bits
        if field_bits + 1 > left_in_limb:  # a field and its guard must lie in one limb
            next_bit += left_in_limb
        field_start = next_bit
        guard_bit = field_start + field_bits
        next_bit = guard_bit + 1

        for i, numerator in row.numerators:
            numerators[i] |= numerator << field_start
        whole_field = ((1 << field_bits) - 1) << field_start
        for i in row.memory:
            by_node[i] |= whole_field
        for i, j in row.memory_edges:
            by_edge[i, j] = by_edge.get((i, j), 0) | whole_field
            by_edge[j, i] = by_edge[i, j]
        bias |= ((1 << field_bits) - row.denominator) << field_start
        guards |= 1 << guard_bit
        prices[guard_bit] = 2 * dual  # every row counts twice: see `Duals`
        denominators[guard_bit] = row.denominator << (field_start % limb_bits)

    # A cut remembers an edge if its node memory has both ends, or if its edge memory has the edge.
    remembered = [(by_node[i] & by_node[j]) | by_edge.get((i, j), 0) for i, j in edges] if cuts else []
    return PackedCuts(
        limbs=workspace.limbs_for(next_bit) if cuts else 0,
        numerators=workspace.pack_vectors(numerators, next_bit),
        remembered=workspace.pack_vectors(remembered, next_bit),
        bias=workspace.pack_vectors([bias], next_bit),
        guards=workspace.pack_vectors([guards], next_bit),
        price=loops.to_buffer([prices.get(bit, 0) for bit in range(next_bit)]),
        denominator=loops.to_buffer([denominators.get(bit, 0) for bit in range(next_bit)]),
    )


def add_numerators(cuts: PackedCuts, node: int, states: Buffer, start: int) -> int:
    """Loop: add the node's numerators to the vector at `states[start]`. Return the price of the tallies."""
    paid = 0
    for limb in range(cuts.limbs):
        state = states[start + limb] + cuts.numerators[node * cuts.limbs + limb]
        tallied = (state + cuts.bias[limb]) & cuts.guards[limb]
        while tallied:
            guard_bit = limb * LIMB_BITS + lowest_bit(tallied)
            state -= cuts.denominator[guard_bit]
            paid += cuts.price[guard_bit]
            tallied &= tallied - 1
        states[start + limb] = state
    return paid
