"""The named tuples of a checkpoint of version 1, as version 2 has them.

A run that resumes such a file adds records of version 2 to it. So each record is judged by its own length.
"""

from typing import Any, get_args

from ctvrp.lexi.master.proximal import RoughLp
from ctvrp.lexi.node.node import Node
from ctvrp.lexi.proof.branch import KeptDuals, RowKey
from ctvrp.lexi.proof.rows import Rows, links_of_nodes


def upgraded(kind: type, fields: list[Any]) -> list[Any]:
    """The fields of a named tuple of this kind, whose own items are upgraded already."""
    is_short = len(fields) < len(kind._fields)  # type: ignore[attr-defined]
    if kind is Rows and is_short:  # all memories were of nodes
        marks = fields[Rows._fields.index("marks")]
        return [*fields, links_of_nodes(marks)]
    if kind is KeptDuals:
        duals = KeptDuals(*fields)
        return list(duals._replace(rows=[_upgraded_key(key) for key in duals.rows]))
    if kind is Node and is_short:
        return list(_upgraded_node(Node(*fields)))
    return fields


def _upgraded_key(key: Any) -> Any:
    """A `RowKey` of version 1 lacks the links, which are empty for a memory of nodes."""
    has_links = len(key) == len(get_args(RowKey))
    return key if has_links else (*key, b"")


def _upgraded_node(node: Node) -> Node:
    """Version 1 kept a rough LP's values in the node's pause, and had a flag in place of `needed`.

    So `needed` is emptied, and column generation finds out anew which resources the labels must track.
    """
    node = node._replace(needed=[])
    if node.pause is not None and len(node.master.variables) == len(RoughLp.SAVED_FIELDS):
        return node._replace(pause=None, rough_values=node.pause.cuts.values)
    return node
